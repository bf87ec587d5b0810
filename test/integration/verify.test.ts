import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { addSigningKey } from '../../src/server/core/keys/stored-keys.js'
import { createSecrets } from '../../src/server/platform/secrets/secrets.js'
import { createTokenVerifier } from '../../src/verify/index.js'
import { listen } from '../support/listen.js'
import { movableClock, startServer, type TestServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const secret = 'a shared secret of more than 32 characters'
const bytes = (text: string) => new TextEncoder().encode(text)
const start = (algorithm: string, options = {}) =>
  startServer({ ...options, settings: { JWT_ALGORITHM: algorithm, SESSION_ENCRYPTION_KEY: secret } })
const badToken = (message = '') => ({ code: 'UNAUTHORIZED', message: expect.stringContaining(message) })
const outage = { name: 'AuthError', code: 'SERVICE_UNAVAILABLE' }

describe.each([
  ['ES256', {}],
  ['HS256', { secret }],
])('%s', (algorithm, mode) => {
  const wallet = newWallet()
  let server: TestServer
  let token: string
  const verifier = (options = {}) => createTokenVerifier({ issuer: server.url, ...mode, ...options })

  beforeAll(async () => {
    server = await start(algorithm, { hooks: { claims: () => ({ role: 'admin' }) } })
    token = (await signIn(server, wallet, { chainId: 8453 })).token
  })

  test("gives every claim, the app's own too", async () => {
    const { userId } = await server.validate(token)
    expect(await verifier().verify(token)).toEqual({
      type: 'auth',
      userId,
      web3_wallet: wallet.address.toLowerCase(),
      auth_method: 'WEB3_WALLET',
      auth_time: expect.any(Number),
      chain_id: 8453,
      sid: (await server.sessions(token))[0].id,
      sub: String(userId),
      iss: server.url,
      jti: expect.any(String),
      iat: expect.any(Number),
      exp: expect.any(Number),
      role: 'admin',
    })
  })

  test('reads the token from a Fetch or a Node request', async () => {
    const { verifyRequest } = verifier()
    const headers = { authorization: `bearer ${token}`, get: 'a header with an awkward name' }
    expect(await verifyRequest(new Request(server.url, { headers }))).toEqual(decodeJwt(token))
    expect(await verifyRequest({ headers })).toEqual(decodeJwt(token))
    for (const request of [new Request(server.url), { headers: { authorization: `Basic ${token}` } }])
      await expect(verifyRequest(request)).rejects.toMatchObject(badToken('Bearer'))
  })

  test('takes the issuer as people write it, and a private address for the server', async () => {
    const options = {
      issuer: `${server.url.toUpperCase()}/`,
      serverUrl: `http://127.0.0.1:${server.port}/`,
      checkRevocation: true,
    }
    expect(await verifier(options).verify(token)).toEqual(decodeJwt(token))
  })

  test('refuses another issuer, though the key is right', async () => {
    const other = verifier({ issuer: 'https://auth.test', serverUrl: server.url })
    await expect(other.verify(token)).rejects.toMatchObject(badToken(`issued by "${server.url}"`))
  })

  test('refuses a token from the second that it expires', async () => {
    const expiry = decodeJwt(token).exp * 1000
    expect(await verifier({ clock: () => expiry - 1 }).verify(token)).toEqual(decodeJwt(token))
    await expect(verifier({ clock: () => expiry }).verify(token)).rejects.toMatchObject(badToken('expired'))
  })

  test('refuses what is altered, unsigned or no token at all', async () => {
    const [header, payload, signature] = token.split('.')
    const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
    const { verify } = verifier({ checkRevocation: true })
    for (const forged of [
      `${header}.${encode({ ...decodeJwt(token), userId: 99 })}.${signature}`,
      `${encode({ alg: 'none' })}.${payload}.${signature}`,
      `${encode({ alg: algorithm, kid: {} })}.${payload}.${signature}`,
      `${encode({ alg: algorithm, crit: ['x'], x: 1 })}.${payload}.${signature}`,
      `${encode(null)}.${payload}.${signature}`,
      new UnsecuredJWT(decodeJwt(token)).encode(),
      `${header}.${payload}.AAAA`,
      `${token}\n`,
      'a.b.c',
      'é',
      '',
      null,
      undefined,
    ])
      await expect(verify(forged), String(forged)).rejects.toMatchObject(badToken())
  })

  test('sees a logout only when it asks the server', async () => {
    const own = (await signIn(server)).token
    const asking = verifier({ checkRevocation: true })
    expect(await asking.verify(own)).toEqual(decodeJwt(own))
    await server.logout(own)
    await expect(asking.verify(own)).rejects.toMatchObject(badToken('ended'))
    expect(await verifier().verify(own)).toEqual(decodeJwt(own))
  })
})

describe('the algorithm follows the options, not the token', () => {
  test('by JWKS: not HS256, keyed with the public key or the real secret, nor a stranger’s key', async () => {
    const server = await start('ES256')
    const { token } = await signIn(server)
    const { keys } = await (await fetch(`${server.url}/.well-known/jwks.json`)).json()
    const forge = (alg, key) =>
      new SignJWT(decodeJwt(token)).setProtectedHeader({ alg, kid: keys[0].kid }).sign(key)
    const { verify } = createTokenVerifier({ issuer: server.url })

    for (const key of [JSON.stringify(keys[0]), secret])
      await expect(verify(await forge('HS256', bytes(key)))).rejects.toMatchObject(badToken('ES256'))
    const stranger = await forge('ES256', (await generateKeyPair('ES256')).privateKey)
    await expect(verify(stranger)).rejects.toMatchObject(badToken('not signed by'))
    await expect(createTokenVerifier({ issuer: server.url, secret }).verify(token)).rejects.toMatchObject(
      badToken('HS256'),
    )
  })

  test('by secret: only HS256 sign-in tokens that expire, under one of the secrets', async () => {
    const server = await start('HS256')
    const { token } = await signIn(server)
    const resign = (changes, alg = 'HS256') =>
      new SignJWT({ ...decodeJwt(token), ...changes }).setProtectedHeader({ alg }).sign(bytes(secret))
    const by = (secret) => createTokenVerifier({ issuer: server.url, secret })
    const other = 'x'.repeat(32)

    expect(await by([other, `${secret}\n`]).verify(await resign({}))).toEqual(decodeJwt(token))
    await expect(by(other).verify(token)).rejects.toMatchObject(badToken('not signed by'))
    for (const [forged, message] of [
      [await resign({}, 'HS512'), 'HS256'],
      [await resign({ type: 'reset' }), 'not a sign-in token'],
      [await resign({ type: undefined }), 'not a sign-in token'],
      [await resign({ exp: undefined }), '"exp"'],
      [await resign({ iss: undefined }), 'issued by'],
    ])
      await expect(by([secret, other]).verify(forged)).rejects.toMatchObject(badToken(message))
  })
})

describe('key rotation', () => {
  test('takes tokens of the old key, and of the new one straight away', async () => {
    const clock = movableClock()
    const server = await start('ES256', { clock })
    const { verify } = createTokenVerifier({ issuer: server.url, clock })
    const before = (await signIn(server)).token
    await server.db((db) => addSigningKey(db, createSecrets(secret), clock(), 'ES256', clock() + 60_000))
    const published = await (await fetch(`${server.url}/.well-known/jwks.json`)).json()
    clock.advance(61)
    const after = (await signIn(server)).token
    const { kid } = decodeProtectedHeader(after)
    expect(kid).not.toBe(decodeProtectedHeader(before).kid)
    for (const token of [before, after]) expect(await verify(token)).toEqual(decodeJwt(token))

    // The same for a verifier that fetched the keys a moment before the rotation.
    const answers = [{ keys: published.keys.filter((key) => key.kid !== kid) }]
    const early = createTokenVerifier({
      issuer: server.url,
      clock,
      fetch: async (url, init) => (answers.length ? Response.json(answers.pop()) : fetch(url, init)),
    })
    for (const token of [before, after]) expect(await early.verify(token)).toEqual(decodeJwt(token))
  })

  test('made-up key ids are refused without a request each', async () => {
    const server = await start('ES256')
    const { token } = await signIn(server)
    const { privateKey } = await generateKeyPair('ES256')
    const forged = await Promise.all(
      Array.from({ length: 30 }, (_, index) =>
        new SignJWT(decodeJwt(token)).setProtectedHeader({ alg: 'ES256', kid: `k${index}` }).sign(privateKey),
      ),
    )
    const { verify } = createTokenVerifier({ issuer: server.url })
    await verify(token)
    const results = await Promise.all(forged.map((each) => verify(each).catch((error) => error.code)))
    expect(new Set(results)).toEqual(new Set(['UNAUTHORIZED']))
    expect(server.logs.filter(({ path }) => path === '/.well-known/jwks.json').length).toBeLessThan(5)
  })
})

describe('an outage is never a bad token', () => {
  test('while the server is down, cached keys still serve, and the rest recovers with it', async () => {
    const server = await start('ES256')
    const { token } = await signIn(server)
    const issuer = server.url
    const [warm, cold] = [createTokenVerifier({ issuer }), createTokenVerifier({ issuer })]
    const asking = createTokenVerifier({ issuer, checkRevocation: true })
    await Promise.all([warm.verify(token), asking.verify(token)])
    await server.stop()

    expect(await warm.verify(token)).toEqual(decodeJwt(token))
    for (const { verify } of [cold, asking]) await expect(verify(token)).rejects.toMatchObject(outage)
    await start('ES256', { port: server.port, directory: server.directory })
    for (const { verify } of [cold, asking]) expect(await verify(token)).toEqual(decodeJwt(token))
  })

  test('when the server is up and its database is not', async () => {
    const server = await start('HS256')
    const { token } = await signIn(server)
    await server.auth.close()
    const { verify } = createTokenVerifier({ issuer: server.url, secret, checkRevocation: true })
    await expect(verify(token)).rejects.toMatchObject(outage)
  })

  describe('when something else answers', () => {
    let signed: Record<'byKey' | 'bySecret', { issuer: string; token: string }>
    beforeAll(async () => {
      const tokenOf = async (server) => ({ issuer: server.url, token: (await signIn(server)).token })
      signed = { byKey: await tokenOf(await start('ES256')), bySecret: await tokenOf(await start('HS256')) }
    })

    test.each([
      ['never', () => {}],
      ['with half a body', (response) => response.write('{')],
      ['502', (response) => response.writeHead(502).end('Bad Gateway')],
      ['401', (response) => response.writeHead(401).end('{"data":{"validateToken":{"valid":false}}}')],
      ['with a page', (response) => response.end('<html>')],
      ['with other JSON', (response) => response.end('{"data":null}')],
      ['with a redirect', (response, to) => response.writeHead(307, { location: to }).end()],
    ])('%s', async (_name, answer) => {
      for (const [{ issuer, token }, mode] of [
        [signed.byKey, {}],
        [signed.bySecret, { secret, checkRevocation: true }],
      ]) {
        const { origin } = await listen((request, response) => answer(response, issuer + request.url))
        const { verify } = createTokenVerifier({ issuer, serverUrl: origin, timeoutMs: 300, ...mode })
        await expect(verify(token)).rejects.toMatchObject(outage)
      }
    })
  })
})
