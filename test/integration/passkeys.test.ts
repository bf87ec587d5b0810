import { execFileSync } from 'node:child_process'
import { randomBytes, X509Certificate } from 'node:crypto'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { runJson } from '../support/cli.js'
import { cookieClient } from '../support/cookies.js'
import { listen } from '../support/listen.js'
import { newUser } from '../support/merge.js'
import {
  asserted,
  created,
  linkPasskey,
  newPasskey,
  passkeyChallenge,
  signInWithPasskey,
  submitPasskey,
  submitPasskeyLink,
  WITH_PASSKEYS,
} from '../support/passkey.js'
import { ENCRYPTION_KEY } from '../support/process.js'
import { databases, movableClock, startServer, type TestServer, tempDirectory } from '../support/server.js'
import { requestNonce, signIn } from '../support/wallet.js'

const APP = 'http://app.localhost:5173'
const refusal = (errorCode: string, words = '') => ({ errorCode, error: expect.stringContaining(words) })

describe.each(databases)('passkeys on %s', (database) => {
  const clock = movableClock()
  let server: TestServer
  let replica: TestServer
  let authorize = async (_input): Promise<unknown> => undefined
  const countUsers = () =>
    server.db(async (db) => (await db.selectFrom('users').select('id').execute()).length)

  async function userWithPasskey(options?: Parameters<typeof newPasskey>[0]) {
    const [user, passkey] = [await newUser(server), newPasskey(options)]
    expect(await linkPasskey(server, user.token, passkey)).toMatchObject({ success: true })
    return { ...user, passkey }
  }

  beforeAll(async () => {
    const hooks = { authorize: (input) => authorize(input).then(() => ({ allow: true })) }
    const settings = { ...WITH_PASSKEYS, SESSION_COOKIE: 'on', SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY }
    const { port, stop } = await startServer()
    await stop()
    const origins = { WEB3_ALLOWED_SIWE_ORIGINS: `http://localhost:${port},${APP}` }
    server = await startServer({ database, clock, hooks, port, settings: { ...settings, ...origins } })
    replica = await startServer({ clock, directory: server.directory, settings: server.settings })
  })

  test.each(['ES256', 'EdDSA', 'RS256'])(
    'a key of %s is added, and signs in to a token that names the wallet',
    async (kind) => {
      const { id, address, passkey } = await userWithPasskey({ kind })
      const { token, web3Wallet } = await signInWithPasskey(server, passkey)
      expect(web3Wallet).toBe(address)
      expect(decodeJwt(token)).toMatchObject({ userId: id, web3_wallet: address, auth_method: 'PASSKEY' })
      expect((await server.me(token)).authMethods[1]).toMatchObject({
        type: 'PASSKEY',
        identifier: passkey.id,
      })
      expect((await server.refresh(token)).success).toBe(true)
    },
  )

  test('the options ask for a verified user and a passkey that needs no name, and list none to a stranger', async () => {
    const { token, wallet, passkey } = await userWithPasskey()
    expect(await passkeyChallenge(server)).toEqual({
      rpId: 'localhost',
      challenge: expect.stringMatching(/^[\w-]{43}$/),
      timeout: 600_000,
      userVerification: 'required',
    })
    const options = await passkeyChallenge(server, 'LINK', { token })
    expect(options).toMatchObject({
      rp: { id: 'localhost', name: 'siwegate' },
      user: { name: `${wallet.address.slice(0, 6)}…${wallet.address.slice(-4)}` },
      attestation: 'none',
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      excludeCredentials: [{ id: passkey.id }],
    })
    expect((await passkeyChallenge(replica, 'LINK', { token })).user.id).toBe(options.user.id)
    expect((await passkeyChallenge(server, 'LINK', await newUser(server))).user.id).not.toBe(options.user.id)
  })

  test('a passkey never makes an account, not even when it is removed in the middle of its sign-in', async () => {
    const { token, passkey } = await userWithPasskey()
    const before = await countUsers()
    expect(await signInWithPasskey(server, newPasskey())).toMatchObject(refusal('NOT_FOUND', 'no account'))
    const forSignIn = await passkeyChallenge(server)
    expect(await submitPasskey(server, newPasskey().create(forSignIn, server.url))).toMatchObject(
      refusal('INVALID_INPUT', 'response.authenticatorData'),
    )

    const { id } = (await server.me(token)).authMethods[1]
    authorize = async ({ type }) => type === 'PASSKEY' && replica.unlink(token, id)
    expect(await signInWithPasskey(server, passkey)).toMatchObject(refusal('NOT_FOUND'))
    authorize = async () => {}
    expect(await countUsers()).toBe(before)
  })

  test('a challenge is used once, on whichever replica, and expires', async () => {
    const { token, passkey } = await userWithPasskey()
    for (const counter of [0, 1]) {
      const answer = await asserted(server, passkey, { counter })
      const results = await Promise.all([server, replica, replica].map((at) => submitPasskey(at, answer)))
      expect(results.map(({ errorCode }) => errorCode).sort()).toEqual([
        'NONCE_INVALID',
        'NONCE_INVALID',
        null,
      ])
    }
    const options = await passkeyChallenge(server, 'LINK', { token })
    const [first, second] = [newPasskey(), newPasskey()].map((key) => key.create(options, server.url))
    expect((await submitPasskeyLink(replica, first, { token })).success).toBe(true)
    expect(await submitPasskeyLink(server, second, { token })).toMatchObject(refusal('NONCE_INVALID'))

    const late = await asserted(server, passkey, { counter: 2 })
    clock.advance(601)
    expect(await submitPasskey(server, late)).toMatchObject(refusal('NONCE_INVALID'))
  })

  test('a challenge serves only its purpose, its user and its method', async () => {
    const [{ token, passkey }, other] = [await userWithPasskey(), await newUser(server)]
    const forLink = await passkeyChallenge(server, 'LINK', { token })
    const forWallets = { rpId: 'localhost', challenge: (await requestNonce(server)).nonce }
    for (const result of [
      await submitPasskey(server, passkey.get(forLink, server.url)),
      await submitPasskey(server, passkey.get(forWallets, server.url)),
      await submitPasskeyLink(server, newPasskey().create(forLink, server.url), other),
      await submitPasskeyLink(server, newPasskey().create(await passkeyChallenge(server), server.url), other),
    ])
      expect(result).toMatchObject(refusal('NONCE_INVALID'))
  })

  test.each([
    ['a user who is not verified', { flags: 1 }, refusal('INVALID_SIGNATURE', 'verification')],
    ['a user who is not present', { flags: 4 }, refusal('INVALID_SIGNATURE', 'present')],
    ['another RP ID', { rpId: 'example.com' }, refusal('INVALID_SIGNATURE', 'RP ID')],
    ['another ceremony', { clientData: { type: 'payment.get' } }, refusal('INVALID_SIGNATURE', 'type')],
    ['another origin', { origin: 'http://evil.localhost' }, refusal('DOMAIN_NOT_ALLOWED', 'evil.localhost')],
    ['no origin', { clientData: { origin: [APP] } }, refusal('DOMAIN_NOT_ALLOWED')],
    [
      "a page that is not the request's",
      { headers: { origin: APP } },
      refusal('DOMAIN_NOT_ALLOWED', 'came from'),
    ],
    ['an unnamed frame', { clientData: { crossOrigin: true } }, refusal('DOMAIN_NOT_ALLOWED', 'frame')],
    [
      "a stranger's frame",
      { clientData: { crossOrigin: true, topOrigin: 'https://evil.example' } },
      refusal('DOMAIN_NOT_ALLOWED', 'evil.example'),
    ],
    ['a challenge with a NUL', { clientData: { challenge: 'a\0' } }, refusal('NONCE_INVALID')],
  ])('%s is refused, at a sign-in and at a link', async (_name, twist, expected) => {
    const { token, passkey } = await userWithPasskey()
    expect(await signInWithPasskey(server, passkey, twist)).toMatchObject(expected)
    expect(await linkPasskey(server, token, newPasskey(), twist)).toMatchObject(expected)
  })

  test('it works on each allowed origin, and in a frame on one', async () => {
    const { passkey } = await userWithPasskey()
    const framed = { clientData: { crossOrigin: true, topOrigin: APP } }
    for (const options of [{ origin: APP, headers: { origin: APP } }, framed])
      expect((await signInWithPasskey(server, passkey, options)).success).toBe(true)
  })

  test("another key, or another account's handle, does not pass for a passkey, and costs it no challenge", async () => {
    const { passkey } = await userWithPasskey()
    const options = await passkeyChallenge(server)
    const forged = newPasskey({ rawId: Buffer.from(passkey.id, 'base64url') }).get(options, server.url)
    expect(await submitPasskey(server, forged)).toMatchObject(refusal('INVALID_SIGNATURE', 'signature'))
    const real = passkey.get(options, server.url)
    const renamed = { ...real, response: { ...real.response, userHandle: 'AAAA' } }
    expect(await submitPasskey(server, renamed)).toMatchObject(
      refusal('INVALID_SIGNATURE', 'another account'),
    )
    expect((await submitPasskey(server, real)).success).toBe(true)
  })

  test('a counter must grow, but the same answer passes once an outage is over', async () => {
    const { passkey } = await userWithPasskey()
    const answer = await asserted(server, passkey, { counter: 5 })
    authorize = () => Promise.reject(new Error('down'))
    expect(await submitPasskey(server, answer)).toMatchObject(refusal('SERVICE_UNAVAILABLE'))
    authorize = async () => {}
    expect((await submitPasskey(server, answer)).success).toBe(true)
    for (const counter of [5, 4, 0])
      expect(await signInWithPasskey(server, passkey, { counter })).toMatchObject(
        refusal('INVALID_SIGNATURE', 'copied'),
      )
    expect((await signInWithPasskey(server, passkey, { counter: 2 ** 32 - 1 })).success).toBe(true)
  })

  test('a synced passkey is not held to its counter, and no other can claim to be one later', async () => {
    const [{ token, passkey: bound }, synced] = [await userWithPasskey(), newPasskey()]
    const flags = 0b11101
    await linkPasskey(server, token, synced, { flags })
    for (const counter of [50, 50, 49, 0])
      expect((await signInWithPasskey(server, synced, { flags, counter })).success).toBe(true)
    await signInWithPasskey(server, bound, { counter: 50 })
    expect(await signInWithPasskey(server, bound, { flags, counter: 49 })).toMatchObject(
      refusal('INVALID_SIGNATURE', 'copied'),
    )
  })

  test('the longest id that WebAuthn allows is stored', async () => {
    const { token, passkey } = await userWithPasskey({ rawId: randomBytes(1023) })
    expect((await signInWithPasskey(server, passkey)).success).toBe(true)
    const tooLong = newPasskey({ rawId: randomBytes(1024) })
    expect(await linkPasskey(server, token, tooLong)).toMatchObject(refusal('INVALID_INPUT', '1,023 bytes'))
    const hidden = { ...(await created(server, token, tooLong)), id: 'AAAA', rawId: 'AAAA' }
    expect(await submitPasskeyLink(server, hidden, { token })).toMatchObject(
      refusal('INVALID_SIGNATURE', 'its id'),
    )
  })

  test('a damaged answer is refused with a cause, and is never an internal error', async () => {
    const { token, passkey } = await userWithPasskey()
    const whole = [
      [submitPasskey, await asserted(server, passkey)],
      [submitPasskeyLink, await created(server, token, newPasskey())],
    ]
    for (const [submit, good] of whole) {
      for (const text of ['', '[]', 'null', '{}', '{"id":"a\\u0000"}', ' '.repeat(33_000)])
        expect(await submit(server, text, { token })).toMatchObject(
          refusal('INVALID_INPUT', 'WebAuthn credential'),
        )
      for (const [field, value] of Object.entries(good.response)) {
        for (const bad of [7, {}, '!', 'e30', value.slice(0, -8)]) {
          const damaged = { ...good, response: { ...good.response, [field]: bad } }
          const { errorCode } = await submit(server, damaged, { token })
          expect(['INVALID_INPUT', 'INVALID_SIGNATURE', 'DOMAIN_NOT_ALLOWED'], `${field}: ${bad}`).toContain(
            errorCode,
          )
        }
      }
    }
  })

  test('it is a fresh proof, in both session modes', async () => {
    const { wallet, token, passkey } = await userWithPasskey()
    const browser = cookieClient(server.url)
    await signIn(browser, wallet)
    clock.advance(16 * 60)
    expect(await passkeyChallenge(server, 'LINK', { token })).toMatchObject(refusal('REAUTH_REQUIRED'))
    const fresh = await signInWithPasskey(server, passkey)
    expect((await linkPasskey(server, fresh.token, newPasskey())).success).toBe(true)
    expect(await signInWithPasskey(browser, passkey)).toMatchObject({ success: true, token: null })
    expect((await linkPasskey(browser, undefined, newPasskey())).success).toBe(true)
  })

  test('each has a name of its own', async () => {
    const { token } = await newUser(server)
    const headers = { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0' }
    const aaguid = 'bada5566-a7aa-401f-bd96-45619a55120d'
    for (const passkey of [newPasskey({ aaguid }), newPasskey(), newPasskey()])
      await linkPasskey(server, token, passkey, { headers })
    const roaming = {
      ...(await created(server, token, newPasskey())),
      authenticatorAttachment: 'cross-platform',
    }
    await submitPasskeyLink(server, roaming, { token, headers })
    await linkPasskey(server, token, newPasskey())
    expect((await server.me(token)).authMethods.slice(1).map(({ label }) => label)).toEqual([
      '1Password',
      'Firefox, Linux',
      'Firefox, Linux (2)',
      'Phone or security key',
      'Passkey',
    ])
  })
})

test('an attestation is ignored, and the address in its certificate is not fetched', async ({ skip }) => {
  const asked = []
  const list = await listen((request, response) => {
    asked.push(request.url)
    response.end()
  })
  const key = join(tempDirectory(), 'key.pem')
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext crlDistributionPoints=URI:${list.origin}/list`
  let pem: Buffer
  try {
    pem = execFileSync('openssl', [...command.split(' '), '-keyout', key], { stdio: 'pipe' })
  } catch (error) {
    skip(error.code === 'ENOENT')
    throw error
  }
  const server = await startServer({ settings: WITH_PASSKEYS })
  const attestation = ['apple', new Map([['x5c', [new Uint8Array(new X509Certificate(pem).raw)]]])]
  const { token } = await newUser(server)
  const { success } = await linkPasskey(server, token, newPasskey(), { attestation })
  expect({ success, asked }).toEqual({ success: true, asked: [] })
})

describe('the settings', () => {
  test('while passkeys are off, each field says so, and PASSKEY_RP_ID may hold anything', async () => {
    const server = await startServer({ settings: { PASSKEY_RP_ID: 'https://example.com/' } })
    const off = refusal('METHOD_NOT_CONFIGURED', 'PASSKEYS=on')
    expect(await server.call('{ authConfig { passkeyRpId } }')).toEqual({ passkeyRpId: null })
    expect(await passkeyChallenge(server)).toMatchObject(off)
    expect(await submitPasskey(server, '{}')).toMatchObject(off)
    expect(await submitPasskeyLink(server, '{}', await newUser(server))).toMatchObject(off)
  })

  test.each(['https://example.com', 'example.com:443', '*.example.com', '127.0.0.1', '.example.com'])(
    'the RP ID %s is refused',
    (PASSKEY_RP_ID) =>
      expect(startServer({ settings: { ...WITH_PASSKEYS, PASSKEY_RP_ID } })).rejects.toThrow(
        /PASSKEY_RP_ID .*must be a domain name/,
      ),
  )

  const at = (BASE_URL: string, WEB3_ALLOWED_SIWE_ORIGINS = BASE_URL, PASSKEY_RP_ID = '') => ({
    ...WITH_PASSKEYS,
    BASE_URL,
    WEB3_ALLOWED_SIWE_ORIGINS,
    PASSKEY_RP_ID,
  })
  const twoHosts = ['https://auth.example.com', 'https://auth.example.com,https://*.app.example.com']

  test.each([
    [WITH_PASSKEYS, undefined],
    [at(...twoHosts, 'Example.com'), undefined],
    [at('https://mint.vercel.app'), undefined],
    [at(...twoHosts), 'auth.example.com does not cover https://*.app.example.com,'],
    [at('https://example.com', 'https://example.com,https://myexample.com'), 'cover https://myexample.com,'],
    [
      at('https://example.com', 'https://example.com,capacitor://example.com'),
      'cover capacitor://example.com,',
    ],
    [at('https://mint.vercel.app', undefined, 'vercel.app'), 'vercel.app does not cover'],
    [at('http://example.com'), 'cover http://example.com,'],
    [at('http://127.0.0.1:3000'), 'cover http://127.0.0.1:3000,'],
  ])('with %j the start reports %s', async (settings, words) => {
    const { logs } = await startServer({ settings })
    const reports = logs.filter(({ event }) => event === 'setting_doubtful').map(({ msg }) => msg)
    expect(reports).toEqual(words ? [expect.stringContaining(words)] : [])
  })

  test.each([
    ['warn', 0, at(...twoHosts)],
    ['fail', 1, at(...twoHosts, 'example.org')],
  ])('doctor gives %s for an RP ID that leaves origins out', async (status, exitCode, env) => {
    const result = await runJson(['doctor'], { env })
    expect(result.status).toBe(exitCode)
    expect(result.data.checks.filter(({ fix }) => fix?.includes('PASSKEY_RP_ID'))).toMatchObject([{ status }])
  })
})
