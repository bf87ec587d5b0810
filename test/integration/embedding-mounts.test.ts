import { execFile } from 'node:child_process'
import { text } from 'node:stream/consumers'
import { promisify } from 'node:util'
import express from 'express'
import { describe, expect, test } from 'vitest'
import { createAuthServer } from '../../src/server/index.js'
import { createTokenVerifier } from '../../src/verify/index.js'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { listen } from '../support/listen.js'
import { databases, newDatabase, tempDirectory } from '../support/server.js'
import { newWallet, requestNonce, signIn } from '../support/wallet.js'

async function embed(baseUrl: string, options = {}) {
  const settings = { BASE_URL: baseUrl, LOG_LEVEL: 'silent' }
  const auth = await createAuthServer({ env: {}, directory: tempDirectory(), settings, ...options })
  cleanUpLater(auth.close)
  return auth
}

async function expectWorking(url: string, issuer: string, send = fetch) {
  const api = apiAt(url, send)
  const wallet = newWallet()
  const { token } = await signIn(api, wallet)
  const verifier = createTokenVerifier({ issuer, serverUrl: url, checkRevocation: true, fetch: send })
  expect((await verifier.verify(token)).web3_wallet).toBe(wallet.address.toLowerCase())

  const base = `${new URL(url).pathname.replace(/\/$/, '')}/`
  for (const page of [url, `${url}/`, `${url}?from=app`]) {
    const html = await (await send(page)).text()
    expect(html).toContain(`<base href="${base}">`)
    const script = await send(new URL(/<script [^>]*src="([^"]+)"/.exec(html)[1], `${url}/`))
    expect([script.status, script.headers.get('content-type')]).toEqual([
      200,
      'text/javascript; charset=utf-8',
    ])
    await script.arrayBuffer()
  }
  const tooLarge = await api.call('{ __typename }', { padding: 'x'.repeat(140_000) })
  expect(tooLarge.error).toContain('128 KiB')
}

describe('node:http', () => {
  test.each([
    ['at the root', '', '', undefined],
    ['under the path of BASE_URL', '/a/b', '/a/b', undefined],
    ['under basePath', '/login', '', 'login/'],
  ])('%s', async (_name, path, basePathInUrl, basePath) => {
    const { server, origin } = await listen()
    const auth = await embed(origin + basePathInUrl, { basePath })
    server.on('request', (request, response) =>
      auth.handler(request, response, () => response.end('the app')),
    )

    await expectWorking(origin + path, origin + basePathInUrl)
    for (const other of [`${path}/other`, '/a/bgraphql', '/logingraphql'])
      expect(await (await fetch(origin + other)).text()).toBe('the app')
  })

  test('says what to do if the app has read the body and kept it, as Fastify does', async () => {
    const { server, origin } = await listen()
    const auth = await embed(origin)
    server.on('request', (request, response) => text(request).then(() => auth.handler(request, response)))
    expect(await requestNonce(apiAt(origin))).toMatchObject({
      errorCode: 'INTERNAL_ERROR',
      error: expect.stringContaining('onRequest hook'),
    })
    const empty = { method: 'POST', headers: { 'content-type': 'application/json' } }
    expect((await fetch(`${origin}/graphql`, empty)).status).toBe(400)
  })

  test('behind a proxy that strips the path, the page keeps the public one', async () => {
    const { server, origin } = await listen()
    server.on('request', (await embed(`${origin}/public`, { basePath: '/' })).handler)
    expect(await (await fetch(origin)).text()).toContain('<base href="/public/">')
    expect(await signIn(apiAt(origin))).toMatchObject({ success: true })
  })
})

describe.each([
  ['no body parser', []],
  ['express.json()', [express.json({ limit: '1mb' })]],
  ['express.raw()', [express.raw({ type: '*/*', limit: '1mb' })]],
  ['express.urlencoded()', [express.urlencoded()]],
])('Express with %s', (_name, parsers) => {
  test.each([
    ['mounted, with the path in BASE_URL', '/api/auth', '/api/auth'],
    ['mounted, without the path in BASE_URL', '/api/auth', ''],
    ['mounted above the path of BASE_URL', '/api', '/api/auth'],
    ['not mounted, with the path in BASE_URL', '/', '/api/auth'],
  ])('%s', async (_name, mount, pathInUrl) => {
    const app = express()
    const { origin } = await listen(app)
    const auth = await embed(origin + pathInUrl)
    for (const parser of parsers) app.use(parser)
    app.use(mount, auth.handler)
    app.post('/api/auth/echo', express.json(), (request, response) => response.send(request.body))
    app.get(['/', '/graphql', '/api/graphql'], (_request, response) => response.send('the app'))

    await expectWorking(`${origin}/api/auth`, origin + pathInUrl)
    for (const path of ['/', '/graphql', '/api/graphql'])
      expect(await (await fetch(origin + path)).text()).toBe('the app')
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"kept":true}' }
    expect(await (await fetch(`${origin}/api/auth/echo`, post)).text()).toBe(post.body)
  })
})

describe('a Fetch-style route', () => {
  const origin = 'https://app.test'
  const through = (auth, options?) => (url, init) => auth.fetch(new Request(url, init), options)

  test.each([
    ['at the root', '', '', undefined],
    ['under the path of BASE_URL', '/api/auth', '/api/auth', undefined],
    ['under basePath', '/api/auth', '', '/api/auth'],
  ])('%s', async (_name, path, pathInUrl, basePath) => {
    const send = through(await embed(origin + pathInUrl, { basePath }))
    await expectWorking(origin + path, origin + pathInUrl, send)

    const missing = await send(`${origin + path}/other`)
    expect([missing.status, await missing.text()]).toEqual([404, expect.stringContaining(`${path}/graphql`)])
    expect((await send(origin + path, { method: 'HEAD' })).body).toBeNull()
    const preflight = await send(`${origin + path}/graphql`, { method: 'OPTIONS', headers: { origin } })
    expect([preflight.status, preflight.headers.get('access-control-allow-origin')]).toEqual([204, origin])
  })

  test('leaves compression to the host', async () => {
    const send = through(await embed(origin))
    const [script] = /assets\/[^"]+\.js/.exec(await (await send(origin)).text())
    const asked = await send(`${origin}/${script}`, { headers: { 'accept-encoding': 'gzip' } })
    expect([asked.status, asked.headers.get('content-encoding')]).toEqual([200, null])
  })

  test('limits each clientAddress on its own', async () => {
    const now = Date.now()
    const auth = await embed(origin, { clock: () => now })
    const from = (clientAddress) => requestNonce(apiAt(origin, through(auth, { clientAddress })))
    let answer = await from('192.0.2.1')
    for (let sent = 0; answer.nonce && sent < 1000; sent++) answer = await from('192.0.2.1')
    expect(answer.errorCode).toBe('RATE_LIMITED')
    expect(await from('192.0.2.2')).toHaveProperty('nonce')
  })
})

test('getSession reads Node and Fetch requests, and follows a logout', async () => {
  const app = express()
  const { origin } = await listen(app)
  const auth = await embed(origin)
  app
    .use(auth.handler)
    .post('/mine', async (request, response) => response.json(await auth.getSession(request)))
  const api = apiAt(origin)
  const { token, web3Wallet } = await signIn(api)
  const both = async (headers) => {
    const request = new Request(`${origin}/mine`, { method: 'POST', headers, body: 'unread' })
    const session = await auth.getSession(request)
    expect(await (await fetch(request)).json()).toEqual(session)
    return session
  }

  expect(await both({ authorization: `Bearer ${token}` })).toEqual({
    userId: (await api.me(token)).id,
    sessionId: (await api.sessions(token))[0].id,
    authTime: expect.any(Number),
    authMethod: 'WEB3_WALLET',
    web3Wallet,
    chainId: 1,
  })
  expect(await both({})).toBeNull()
  expect(await both({ authorization: 'Bearer nonsense' })).toBeNull()
  await api.logout(token)
  expect(await both({ authorization: `Bearer ${token}` })).toBeNull()
})

test.each(databases)('close() lets a process that used %s exit', async (database) => {
  const program = `
    import { createAuthServer } from ${JSON.stringify(new URL('../../dist/server/index.js', import.meta.url))}
    const auth = await createAuthServer()
    const body = JSON.stringify({ query: 'mutation { generateSiweNonce { nonce } }' })
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body }
    const { data } = await (await auth.fetch(new Request('http://localhost/graphql', init))).json()
    await Promise.all([auth.close(), auth.close()])
    console.log(Object.keys(data.generateSiweNonce).join())`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd: tempDirectory(),
    env: { ...newDatabase(database), LOG_LEVEL: 'silent' },
    timeout: 50_000,
  })
  expect(stdout).toBe('nonce\n')
})
