import { inspect } from 'node:util'
import { makeExecutableSchema } from '@graphql-tools/schema'
import { GraphQLScalarType, parse, subscribe } from 'graphql'
import { createHandler } from 'graphql-http/lib/use/http'
import { describe, expect, test } from 'vitest'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { listen } from '../support/listen.js'
import { startPostgres } from '../support/postgres.js'
import { startServer } from '../support/server.js'
import { signIn } from '../support/wallet.js'

/** An app's own GraphQL server, with siwegate merged in. */
async function startApp(
  typeDefs: string,
  resolvers: object,
  { directive = true, context = true, settings = {}, roles = undefined } = {},
) {
  const { server, origin } = await listen()
  const { auth, ...standalone } = await startServer({
    roles,
    settings: { ...settings, WEB3_ALLOWED_SIWE_ORIGINS: origin },
  })
  const merged = makeExecutableSchema({
    typeDefs: [auth.typeDefs, typeDefs],
    resolvers: [auth.resolvers, resolvers],
  })
  const schema = directive ? auth.applyAuthDirective(merged) : merged
  server.on(
    'request',
    createHandler({ schema, context: ({ raw }) => (context ? { ...auth.context(raw) } : {}) }),
  )
  return { ...apiAt(origin), auth, schema, standalone }
}

describe.each(['type', 'extend type'])('an app that writes "%s Query"', (keyword) => {
  test('signs a wallet in, and guards its own fields with @auth', async () => {
    const written = []
    const app = await startApp(
      `${keyword} Query { hello: String!  myWallet: String @auth }
       ${keyword} Mutation { write(text: String!): Int! @auth }
       extend type User { greeting: String! }`,
      {
        Query: {
          hello: async (_, __, { siwegate }) => `Hello, ${(await siwegate.session())?.userId ?? 'stranger'}`,
          myWallet: async (_, __, { siwegate }) => (await siwegate.session()).web3Wallet,
        },
        Mutation: { write: (_, { text }) => written.push(text) },
        User: { greeting: ({ id }) => `Hello, ${id}` },
      },
    )
    const { token, web3Wallet } = await signIn(app)
    const { id } = await app.me(token)

    expect(await app.gql('{ hello myWallet me { greeting } }', {}, { token })).toEqual({
      data: { hello: `Hello, ${id}`, myWallet: web3Wallet, me: { greeting: `Hello, ${id}` } },
    })
    expect(await app.call('mutation { write(text: "mine") }', {}, { token })).toBe(1)
    await app.logout(token)
    for (const options of [{}, { token }, { token: 'nonsense' }]) {
      expect(await app.gql('{ hello myWallet }', {}, options)).toMatchObject({
        data: { hello: 'Hello, stranger', myWallet: null },
        errors: [{ path: ['myWallet'], extensions: { code: 'UNAUTHORIZED' } }],
      })
      expect((await app.call('mutation { write(text: "no") }', {}, options)).errorCode).toBe('UNAUTHORIZED')
    }
    expect(written).toEqual(['mine'])
  })
})

test('@auth guards a field with no resolver, one from an interface, and a subscription', async () => {
  const app = await startApp(
    `interface Owned { owner: String @auth }
     type Note implements Owned { title: String  body: String @auth  owner: String }
     type Query { note: Note }
     type Subscription { news: String @auth }`,
    {
      Query: { note: () => ({ title: 'open', body: 'private', owner: 'me' }) },
      Subscription: {
        news: {
          async *subscribe() {
            yield { news: 'private' }
          },
        },
      },
    },
  )
  const { token } = await signIn(app)
  const query = '{ note { title body owner } }'
  expect(await app.call(query, {}, { token })).toEqual({ title: 'open', body: 'private', owner: 'me' })
  expect((await app.gql(query)).data.note).toEqual({ title: 'open', body: null, owner: null })

  const news = (headers) =>
    subscribe({
      schema: app.schema,
      document: parse('subscription { news }'),
      contextValue: app.auth.context(new Request(app.url, { headers })),
    })
  expect((await news({})).errors[0].extensions.code).toBe('UNAUTHORIZED')
  expect((await (await news({ authorization: `Bearer ${token}` })).next()).value.data.news).toBe('private')
})

test("works with the app's own DateTime scalar", async () => {
  const DateTime = new GraphQLScalarType({
    name: 'DateTime',
    serialize: (time) => new Date(time).toISOString(),
  })
  const app = await startApp('scalar DateTime  type Query { epoch: DateTime }', {
    DateTime,
    Query: { epoch: () => 0 },
  })
  const { token } = await signIn(app)
  expect(await app.call('{ epoch }')).toBe('1970-01-01T00:00:00.000Z')
  expect(await app.me(token)).toEqual(await app.standalone.me(token))
})

test("siwegate's own fields stay guarded in a schema that never applied the directive", async () => {
  const app = await startApp('type Query { hello: String }', {}, { directive: false })
  expect((await app.me()).errorCode).toBe('UNAUTHORIZED')
  expect((await app.logout()).errorCode).toBe('UNAUTHORIZED')
})

test('a missing context closes the field, and says what to add', async () => {
  const resolvers = { Query: { secret: () => 'private' } }
  const app = await startApp('type Query { secret: String @auth }', resolvers, { context: false })
  expect(
    await app.gql(
      '{ secret }',
      {},
      await signIn(app.standalone, undefined, { domain: new URL(app.url).host }),
    ),
  ).toMatchObject({
    data: { secret: null },
    errors: [{ message: expect.stringContaining('auth.context(request)') }],
  })
})

test('a logged context does not show the token', async () => {
  const server = await startServer()
  const { token } = await signIn(server)
  const context = server.auth.context(
    new Request(server.url, { headers: { authorization: `Bearer ${token}` } }),
  )
  expect(await context.siwegate.session()).not.toBeNull()
  expect(inspect(context, { depth: 9, showHidden: true }) + JSON.stringify(context)).not.toContain(token)
})

test('while the database is down, @auth, session() and getSession report an outage', async () => {
  const postgres = await startPostgres()
  cleanUpLater(postgres.stop)
  const app = await startApp(
    'type Query { secret: String @auth  whoami: Int }',
    {
      Query: {
        secret: () => 'private',
        whoami: async (_, __, { siwegate }) => (await siwegate.session())?.userId,
      },
    },
    { settings: { DATABASE_URL: postgres.url } },
  )
  const { token } = await signIn(app)
  await postgres.crash()

  for (const query of ['{ secret }', '{ whoami }'])
    expect((await app.call(query, {}, { token })).errorCode).toBe('SERVICE_UNAVAILABLE')
  const request = new Request(app.url, { headers: { authorization: `Bearer ${token}` } })
  await expect(app.auth.getSession(request)).rejects.toMatchObject({ code: 'SERVICE_UNAVAILABLE' })
})

test("the roles of a User that the app's resolver gives go by its id alone", async () => {
  const methods = [{ type: 'EMAIL', identifier: 'ada@example.com' }]
  const app = await startApp(
    'extend type Query { author: User! }',
    { Query: { author: () => ({ id: 1, methods }) } },
    { roles: { team: [{ members: ['ada@example.com'] }] } },
  )
  await signIn(app)
  expect(await app.call('{ author { roles } }')).toEqual({ roles: [] })
})
