import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, inject, test } from 'vitest'
import { apiAt } from '../support/api.js'
import { tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { signIn } from '../support/wallet.js'
import { evaluate, expectSignInAndPage, serve, typeCheck } from './support/project.js'
import { root, run } from './support/shell.js'

const project = tempDirectory()

// Yoga hides every error that is not its own copy's GraphQLError.
const APP = `
  import { createServer } from 'node:http'
  import { createSchema, createYoga } from 'graphql-yoga'
  import { createAuthServer } from 'siwegate'

  const auth = await createAuthServer()
  const schema = auth.applyAuthDirective(createSchema({
    typeDefs: [auth.typeDefs, 'type Query { secret: String @auth }'],
    resolvers: [auth.resolvers, { Query: { secret: () => 'private' } }],
  }))
  const yoga = createYoga({ schema, context: ({ request }) => auth.context(request) })
  createServer(yoga).listen(Number(process.env.PORT), '127.0.0.1')`

beforeAll(async () => {
  const dependencies = { graphql: '17', 'graphql-yoga': 'latest' }
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, dependencies }))
  await run(project, ['npm', 'install', inject('tarball')])
  expect(await evaluate(project, "console.log((await import('graphql')).versionInfo.major)")).toBe('17\n')
})

async function start(...command: string[]) {
  const PORT = await freePort()
  const api = apiAt(`http://localhost:${PORT}`)
  await serve(project, command, api.url, { PORT })
  return api
}

const startSiwegate = () => start(join(project, 'node_modules/.bin/siwegate'), 'serve')

test('beside graphql 17, our own API signs in, and refuses with a code', async () => {
  const api = await startSiwegate()
  await expectSignInAndPage(api.url)
  expect((await api.me()).errorCode).toBe('UNAUTHORIZED')
  expect((await api.call('{ nothing }')).errorCode).toBe('INVALID_INPUT')
})

test("merged into an app's graphql 17 schema, it signs in, guards @auth and keeps its codes", async () => {
  writeFileSync(join(project, 'app.mjs'), APP)
  const api = await start(process.execPath, 'app.mjs')
  const { token, web3Wallet } = await signIn(api)
  expect(await api.me(token)).toMatchObject({ web3Wallet })
  expect(await api.call('{ secret }', {}, { token })).toBe('private')
  expect((await api.call('{ secret }')).errorCode).toBe('UNAUTHORIZED')
  const elsewhere = 'mutation { generateSiweMessage(address: "0x", chainId: 1, domain: "a") { nonce } }'
  expect((await api.call(elsewhere)).errorCode).toBe('INVALID_INPUT')

  await typeCheck(project, APP, [
    '--skipLibCheck',
    '--typeRoots',
    join(root, 'node_modules/@types'),
    '--types',
    'node',
  ])
})

test('neither the API nor the page needs a file that is not imported', async () => {
  for (const path of ['schema.graphql', 'dist/app'])
    rmSync(join(project, 'node_modules/siwegate', path), { recursive: true })
  await expectSignInAndPage((await startSiwegate()).url)
})
