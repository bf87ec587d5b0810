import { buildSchema, getIntrospectionQuery, getNamedType, isEnumType, isNonNullType } from 'graphql'
import { auditServer } from 'graphql-http'
import { beforeAll, expect, test } from 'vitest'
import { startServer, type TestServer } from '../support/server.js'
import { signIn } from '../support/wallet.js'

let server: TestServer
beforeAll(async () => {
  server = await startServer({ settings: { WEB3_SUPPORTED_CHAINS: 'base,60138453056', APP_NAME: 'Mint' } })
})

function rootFields() {
  const schema = buildSchema(server.auth.typeDefs)
  return [schema.getQueryType(), schema.getMutationType()].flatMap((type) =>
    Object.values(type?.getFields() ?? {}).map((field) => ({ type: type?.name ?? '', field })),
  )
}

test("passes every audit of graphql-http's server suite", async () => {
  const results = await auditServer({ url: `${server.url}/graphql` })
  expect(results.filter(({ name }) => name.startsWith('MUST')).length).toBeGreaterThan(10)
  expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([])
})

test('every root field has a resolver', () => {
  expect(
    rootFields()
      .filter(({ type, field }) => !server.auth.resolvers[type][field.name])
      .map(({ field }) => field.name),
  ).toEqual([])
})

test('every @auth field refuses a call without a token', async () => {
  const guarded = rootFields().filter(({ field }) => field.astNode?.directives?.length)
  expect(guarded).toHaveLength(14)
  for (const { type, field } of guarded) {
    const required = field.args.filter(
      (arg) => isNonNullType(arg.type) && !isEnumType(getNamedType(arg.type)),
    )
    const args = required.length ? `(${required.map((arg) => `${arg.name}: "x"`)})` : ''
    const { errors } = await server.gql(`${type.toLowerCase()} { ${field.name}${args} { __typename } }`)
    expect(errors?.[0].extensions, field.name).toEqual({ code: 'UNAUTHORIZED' })
  }
})

test('authConfig tells what is on', async () => {
  expect(
    await server.call('{ authConfig { appName chains email oauthProviders walletConnectProjectId } }'),
  ).toEqual({
    appName: 'Mint',
    chains: ['eip155:8453', 'eip155:60138453056'],
    email: true,
    oauthProviders: [],
    walletConnectProjectId: null,
  })
})

test('the fullest introspection query is within the limits', async () => {
  const options = {
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
  }
  expect((await server.call(getIntrospectionQuery(options))).queryType.name).toBe('Query')
})

const repeat = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index)).join(' ')

test.each([
  ['depth', `{ __type(name: "User") { ${'ofType { '.repeat(14)} name ${'} '.repeat(14)} } }`, /too deep/],
  ['tokens', `{ ${'__typename '.repeat(501)} }`, /500 tokens/],
  ['aliases', `{ ${repeat(16, (index) => `a${index}: __typename`)} }`, /too many aliases/],
  [
    'aliases in a fragment',
    `{ a: me { ...F } b: me { ...F } } fragment F on User { ${repeat(7, (index) => `a${index}: id`)} }`,
    /too many aliases/,
  ],
  [
    'fragments that multiply',
    `{ ...F0 } ${repeat(30, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`)}`,
    /too large/,
  ],
  ['a fragment cycle', '{ ...F } fragment F on Query { ...F }', /too large/],
  ['syntax', '{ me {', /Syntax Error/],
  ['an unknown field', '{ nothing }', /Cannot query field/],
  ['a missing variable', 'mutation($id: ID!) { revokeSession(id: $id) { success } }', /was not provided/],
])('refuses a query for %s', async (_name, query, message) => {
  for (const _ of ['first', 'again']) {
    const { data, errors } = await server.gql(query)
    expect(data).toBeUndefined()
    expect(errors[0]).toMatchObject({
      message: expect.stringMatching(message),
      extensions: { code: 'INVALID_INPUT' },
    })
  }
})

test('a null that reaches a required argument is INVALID_INPUT', async () => {
  const query = 'mutation($x: String = "a") { sendEmailVerificationCode(email: $x) { success } }'
  expect((await server.call(query, { x: null })).errorCode).toBe('INVALID_INPUT')
})

test('a field after logout in the same request is no longer signed in', async () => {
  const { token } = await signIn(server, undefined, { chainId: 8453 })
  const { errors } = await server.gql(
    'mutation { logout { success } refreshSession { token } }',
    {},
    { token },
  )
  expect(errors).toMatchObject([{ path: ['refreshSession'], extensions: { code: 'UNAUTHORIZED' } }])
})

test('an internal fault shows the caller a request id and nothing else', async () => {
  const broken = await startServer()
  await broken.db((db) => db.schema.dropTable('nonces').execute())
  const { errors } = await broken.gql(
    'mutation { generateSiweNonce { nonce } }',
    {},
    { headers: { 'x-request-id': 'r-1' } },
  )
  expect(errors).toEqual([
    {
      message: 'Something went wrong on the server (request r-1).',
      locations: expect.any(Array),
      path: ['generateSiweNonce'],
      extensions: { code: 'INTERNAL_ERROR' },
    },
  ])
  expect(broken.logs).toContainEqual(
    expect.objectContaining({
      level: 'error',
      requestId: 'r-1',
      stack: expect.stringContaining('no such table'),
    }),
  )
})
