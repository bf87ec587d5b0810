import { readFileSync } from 'node:fs'
import { buildSchema, parse, validate } from 'graphql'
import { expect, test } from 'vitest'
import { createAuthClient } from './auth-client.js'

const schema = buildSchema(readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'))
const answering = (response) => createAuthClient({ fetch: async () => response })

test('has a valid operation for every field of the API', async () => {
  const queries = []
  const client = createAuthClient({
    fetch: async (_, { body }) => {
      queries.push(JSON.parse(body).query)
      return Response.json({ data: { field: {} } })
    },
  })
  for (const method of Object.values(client)) await method({}, 'token')

  const fields = { ...schema.getQueryType().getFields(), ...schema.getMutationType().getFields() }
  expect(Object.keys(client).sort()).toEqual(Object.keys(fields).sort())
  expect(queries.flatMap((query) => validate(schema, parse(query)))).toEqual([])
})

test('sends the token, and a chain id past 32 bits', async () => {
  let sent = null
  const client = createAuthClient({
    endpoint: 'https://auth.example/graphql',
    fetch: async (url, init) => {
      sent = { url, authorization: init.headers.authorization, variables: JSON.parse(init.body).variables }
      return Response.json({ data: { generateSiweMessage: {} } })
    },
  })
  await client.generateSiweMessage({ address: '0x1', chainId: 60138453056, domain: 'a' }, 't')
  expect(sent).toEqual({
    url: 'https://auth.example/graphql',
    authorization: 'Bearer t',
    variables: { address: '0x1', chain: 'eip155:60138453056', domain: 'a' },
  })
})

test.each([
  [
    'a result',
    { data: { f: { success: false, error: 'Wait', errorCode: 'RATE_LIMITED', retryAfterSeconds: 9 } } },
  ],
  [
    'a GraphQL error',
    { errors: [{ message: 'Wait', extensions: { code: 'RATE_LIMITED', retryAfterSeconds: 9 } }] },
  ],
])('throws a failure that comes as %s', async (_, body) => {
  await expect(answering(Response.json(body)).refreshSession('t')).rejects.toMatchObject({
    name: 'AuthClientError',
    code: 'RATE_LIMITED',
    message: 'Wait',
    retryAfterSeconds: 9,
  })
})

test.each([
  [new Response('<h1>Bad gateway</h1>', { status: 502 }), 'SERVICE_UNAVAILABLE'],
  [new Response('<h1>Hotel Wi-Fi</h1>'), 'SERVICE_UNAVAILABLE'],
  [new Response('Proxy login', { status: 401 }), 'SERVICE_UNAVAILABLE'],

  [Response.json({ errors: [{ message: 'No code' }] }), 'INTERNAL_ERROR'],
])("never takes someone else's answer for a verdict (%#)", async (response, code) => {
  await expect(answering(response).validateToken('t')).rejects.toMatchObject({ code })
})

test('gives up on a server that never answers', async () => {
  const fetch = (_, { signal }) =>
    new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))
  await expect(createAuthClient({ fetch, timeoutMs: 5 }).authConfig()).rejects.toMatchObject({
    code: 'NETWORK_ERROR',
  })
})

test('asks a server from before roles and merging without them, but never drops merge: true', async () => {
  const sent = []
  const client = createAuthClient({
    fetch: async (_, { body }) => {
      const known = !/roles|merge/.test(JSON.parse(body).query)
      sent.push(known)
      const errors = [{ message: 'Cannot query field', extensions: { code: 'INVALID_INPUT' } }]
      return Response.json(known ? { data: { field: { id: 7 } } } : { errors })
    },
  })
  const proof = { message: 'm', signature: 's' }
  expect([await client.me('t'), await client.linkWallet(proof, 't')]).toEqual([{ id: 7 }, { id: 7 }])
  await expect(client.linkWallet({ ...proof, merge: true }, 't')).rejects.toMatchObject({
    code: 'INVALID_INPUT',
  })
  expect(sent).toEqual([false, true, false, true, false])
})

test('asks a server from before Solana for its config without that field', async () => {
  const client = createAuthClient({
    fetch: async (_, { body }) => {
      const errors = [{ message: 'Cannot query field', extensions: { code: 'INVALID_INPUT' } }]
      return Response.json(/solana/.test(body) ? { errors } : { data: { field: { appName: 'Mint' } } })
    },
  })
  expect(await client.authConfig()).toEqual({ appName: 'Mint' })
})

test.each([
  [[], ['solana', 'passkeyRpId']],
  [['passkeyRpId'], ['solana']],
  [['passkeyRpId', 'solana'], []],
])('asks a server that lacks %j for all of its config that it has', async (lacks, has) => {
  const client = createAuthClient({
    async fetch(_, { body }) {
      const asked = JSON.parse(body).query.match(/solana|passkeyRpId/g) ?? []
      const errors = [{ message: 'Cannot query field.', extensions: { code: 'INVALID_INPUT' } }]
      return Response.json(
        lacks.some((field) => asked.includes(field)) ? { errors } : { data: { authConfig: asked } },
      )
    },
  })
  expect(await client.authConfig()).toEqual(has)
})
