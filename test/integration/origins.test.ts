import { beforeAll, describe, expect, it } from 'vitest'
import { loadSettings } from '../../src/server/load-settings.js'
import { formatSiweMessage, verifySiweMessage } from '../../src/siwe/index.js'
import { createTokenVerifier } from '../../src/verify/index.js'
import { runJson } from '../support/cli.js'
import { cookieClient } from '../support/cookies.js'
import { openCallback, startOAuth, submitOAuth } from '../support/oauth.js'
import { startIssuer } from '../support/oauth-issuer.js'
import { ENCRYPTION_KEY } from '../support/process.js'
import { expectOnlyOwnerSignsIn } from '../support/refusals.js'
import { startServer, type TestServer, tempDirectory } from '../support/server.js'
import {
  newWallet,
  requestMessage,
  requestNonce,
  sign,
  signedMessage,
  signIn,
  submit,
} from '../support/wallet.js'

const BASE_URL = 'https://auth.example.com'
const PRODUCTION = { NODE_ENV: 'production', BASE_URL, SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY }
const EXTENSION = 'chrome-extension://abcdefghijklmnopabcdefghijklmnop'
const PREVIEWS = 'https://*.preview.example.com'
const LIST = [PREVIEWS, 'capacitor://localhost', EXTENSION, 'http://*.app.localhost:5173']

const hostOf = (origin: string) => origin.replace(/^.*?:\/\//, '')
const from = (origin: string) => ({ domain: hostOf(origin), headers: { origin } })
const wallet = newWallet()

/** Written without the formatter's checks, as a stranger would write it. */
function messageFor(origin: string, nonce: string) {
  const fields = {
    address: wallet.address,
    version: '1',
    chainId: 1,
    nonce,
    issuedAt: '2020-01-01T00:00:00Z',
  }
  const text = formatSiweMessage({ ...fields, domain: 'DOMAIN', uri: 'origin:' })
  return sign(wallet, text.replace('DOMAIN', hostOf(origin)).replace('origin:', origin))
}

const preflight = ({ url }: TestServer, origin: string) =>
  fetch(`${url}/graphql`, {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'content-type',
    },
  })

describe('every reader of the allow-list', () => {
  let server: TestServer
  let issuer: Awaited<ReturnType<typeof startIssuer>>
  let browser: ReturnType<typeof cookieClient>
  beforeAll(async () => {
    issuer = await startIssuer(BASE_URL)
    server = await startServer({
      settings: {
        ...PRODUCTION,
        ...issuer.settings,
        WEB3_ALLOWED_SIWE_ORIGINS: LIST.join(),
        SESSION_COOKIE: 'on',
      },
    })
    browser = cookieClient(server.url)
    await signIn(browser, newWallet(), from(EXTENSION))
  })

  /** What each says of an origin: true, or how it refuses. */
  async function verdicts(origin: string) {
    const { nonce } = await requestNonce(server)
    const signed = await messageFor(origin, nonce)
    const verifier = createTokenVerifier({
      issuer: BASE_URL,
      serverUrl: server.url,
      cookie: { allowedOrigins: LIST },
    })
    const settled = (check: Promise<unknown>) =>
      check.then(
        () => true,
        ({ code }) => code,
      )
    return {
      challenge: (await requestMessage(server, wallet.address, from(origin))).errorCode ?? true,
      challengeWithNoHeader:
        (await requestMessage(server, wallet.address, { domain: origin })).errorCode ?? true,
      messageWithNoHeader: (await submit(server, signed)).errorCode ?? true,
      library: await settled(verifySiweMessage({ ...signed, nonce, allowedOrigins: LIST, chainIds: [1] })),
      redirect: (await startOAuth(server, 'OIDC', { redirectUrl: `${origin}/back` })).errorCode ?? true,
      cors: (await preflight(server, origin)).headers.get('access-control-allow-origin') === origin,
      cookie: (await server.auth.getSession(new Headers({ origin, cookie: browser.cookie() }))) !== null,
      verifierCookie: await settled(
        verifier.verifyRequest(new Headers({ origin, cookie: browser.cookie() })),
      ),
    }
  }

  it.each([
    'https://pr-12.preview.example.com',
    'http://a.app.localhost:5173',
    'capacitor://localhost',
    EXTENSION,
  ])('lets in %s', async (origin) => {
    expect(Object.entries(await verdicts(origin)).filter(([, verdict]) => verdict !== true)).toEqual([])
    const { message } = await expectOnlyOwnerSignsIn(server, wallet, newWallet(), from(origin))
    expect(message).toMatch(new RegExp(`^${hostOf(origin)} wants.*\nURI: ${origin}\n`, 's'))

    const { url, codeVerifier } = await startOAuth(server, 'OIDC', { redirectUrl: `${origin}/back` })
    const { pathname, search } = await issuer.consent(url, 'ada')
    const { target, code } = await openCallback(server.url + pathname + search)
    expect(target).toBe(`${origin}/back`)
    expect((await submitOAuth(server, { code, codeVerifier })).success).toBe(true)
  })

  it.each([
    PREVIEWS,
    'https://preview.example.com',
    'https://.preview.example.com',
    'https://a.b.preview.example.com',
    'https://apreview.example.com',
    'https://a.preview.example.com.evil.example',
    'https://a.preview.example.com.',
    'https://a.preview.example.com:8443',
    'http://a.preview.example.com',
    'https://me@a.preview.example.com',
    'https://evil/.preview.example.com',
    'https://evil?.preview.example.com',
    'https://a%2eb.preview.example.com',
    'http://a.app.localhost',
    'ionic://localhost',
    'http://localhost',
    'capacitor://localhost:8080',
    'capacitor://localhost.evil.example',
    'capacitor://me@localhost',
    `${EXTENSION}a`,
  ])('refuses %s', async (origin) => {
    // A domain with / or ? in it breaks the grammar, which is checked first.
    const inMessage = /[/?]/.test(hostOf(origin)) ? 'MESSAGE_INVALID' : 'DOMAIN_NOT_ALLOWED'
    expect(await verdicts(origin)).toEqual({
      challenge: 'DOMAIN_NOT_ALLOWED',
      challengeWithNoHeader: 'DOMAIN_NOT_ALLOWED',
      messageWithNoHeader: inMessage,
      library: inMessage,
      redirect: 'DOMAIN_NOT_ALLOWED',
      cors: false,
      cookie: false,
      verifierCookie: 'UNAUTHORIZED',
    })
  })

  it('keeps two hosts under one wildcard apart', async () => {
    const [a, b] = ['https://a.preview.example.com', 'https://b.preview.example.com']
    const signed = await signedMessage(server, wallet, from(a))
    const rewritten = (...pair) => sign(wallet, signed.message.replaceAll(...pair))
    const codes = [
      await requestMessage(server, wallet.address, { ...from(b), domain: hostOf(a) }),
      await submit(server, signed, from(b)),
      await submit(server, await rewritten(a, b)),
      await submit(server, await rewritten(hostOf(a), hostOf(b)), from(b)),
    ].map(({ errorCode }) => errorCode)
    expect(codes).toEqual([...Array(3).fill('DOMAIN_NOT_ALLOWED'), 'NONCE_INVALID'])
  })

  it.each([
    [`${PREVIEWS},https://app.example.com`, 'https://app.example.com/'],
    ['https://*.example.com,https://app.example.com', `${BASE_URL}/`],
    [PREVIEWS, 'INVALID_INPUT'],
  ])('with %s, the default redirect is %s', async (WEB3_ALLOWED_SIWE_ORIGINS, expected) => {
    const other = await startServer({ settings: { BASE_URL, ...issuer.settings, WEB3_ALLOWED_SIWE_ORIGINS } })
    const { url, errorCode } = await startOAuth(other, 'OIDC')
    const callback = url && (await issuer.consent(url, 'ada'))
    expect(errorCode ?? (await openCallback(other.url + callback.pathname + callback.search)).target).toBe(
      expected,
    )
  })

  it.each([
    ['https://*.example.com', false],
    [PREVIEWS, true],
  ])('with %s, doctor warns about BASE_URL: %s', async (WEB3_ALLOWED_SIWE_ORIGINS, warns) => {
    const { stdout } = await runJson(['doctor'], { env: { BASE_URL, WEB3_ALLOWED_SIWE_ORIGINS } })
    expect(stdout).toContain(`for ${WEB3_ALLOWED_SIWE_ORIGINS}.`)
    expect(stdout.includes('origin of BASE_URL is not allowed')).toBe(warns)
  })
})

describe('a public suffix', () => {
  const load = (env) => loadSettings({ env, directory: tempDirectory() })

  it.each([
    'com',
    'co.uk',
    'vercel.app',
    'github.io',
    'Pages.dev:8443',
    'compute.amazonaws.com',
    'localhost',
  ])('takes no wildcard: *.%s', async (suffix) => {
    const entry = `https://*.${suffix}`
    await expect(load({ WEB3_ALLOWED_SIWE_ORIGINS: `${BASE_URL},${entry}` })).rejects.toThrow(
      /WEB3_ALLOWED_SIWE_ORIGINS has .* is a public suffix/,
    )
    const signed = await messageFor(`https://a.${suffix}`, 'abcd1234')
    await expect(
      verifySiweMessage({ ...signed, nonce: 'abcd1234', allowedOrigins: [entry], chainIds: [1] }),
    ).rejects.toMatchObject({ code: 'INVALID_INPUT', message: expect.stringContaining('public suffix') })
  })

  it("takes one under an owner's name", async () => {
    const entries = ['https://*.mint.pages.dev', 'https://*.example.co.uk', 'https://mint.vercel.app']
    expect((await load({ WEB3_ALLOWED_SIWE_ORIGINS: entries.join() })).allowedOrigins).toEqual(entries)
  })

  it('is known to siwegate/verify only as a top-level domain', () => {
    const cookie = { allowedOrigins: ['https://*.com'] }
    expect(() => createTokenVerifier({ issuer: BASE_URL, cookie })).toThrow('cookie.allowedOrigins')
  })

  const withCookies = (host, COOKIE_DOMAIN) =>
    load({ SESSION_COOKIE: 'on', BASE_URL: `https://${host}`, COOKIE_DOMAIN })

  it.each([
    ['auth.example.co.uk', 'co.uk', 'example.co.uk'],
    ['mint.vercel.app', '.vercel.app', 'mint.vercel.app'],
    ['mint.s3.amazonaws.com', 'amazonaws.com', 'mint.s3.amazonaws.com'],
  ])('is no COOKIE_DOMAIN: for %s, %s is refused and %s is not', async (host, tooWide, widest) => {
    await expect(withCookies(host, tooWide)).rejects.toThrow(
      new RegExp(`public suffix.*COOKIE_DOMAIN=${widest}`),
    )
    expect((await withCookies(host, widest)).cookies.domain).toBe(widest)
  })
})

describe('an origin that is not in the list', () => {
  const STRANGER = 'http://localhost:5173'
  const naming = (text) => `The origin "${text}" is not in WEB3_ALLOWED_SIWE_ORIGINS.`
  const reasons = ({ logs }: TestServer) => logs.splice(0).flatMap(({ reason }) => reason ?? [])
  const startInProduction = (settings = {}) =>
    startServer({ settings: { ...PRODUCTION, WEB3_ALLOWED_SIWE_ORIGINS: BASE_URL, ...settings } })

  const askForNonce = ({ url }: TestServer, headers) =>
    fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ query: 'mutation { generateSiweNonce { nonce } }' }),
    })
  const corsHeaders = ({ headers }: Response) =>
    [...headers.keys()].filter((name) => name.startsWith('access-'))

  it('is named in the log with the setting, wherever it is refused', async () => {
    const server = await startInProduction({
      SESSION_COOKIE: 'on',
      OAUTH_X_CLIENT_ID: 'a',
      OAUTH_X_CLIENT_SECRET: 'b',
    })
    await preflight(server, STRANGER)
    await requestMessage(server, wallet.address, from(STRANGER))
    await requestMessage(server, wallet.address, { domain: STRANGER })
    await submit(server, await messageFor(BASE_URL, 'abcd1234'), from(STRANGER))
    await submit(cookieClient(server.url), await messageFor(BASE_URL, 'abcd1234'), from(STRANGER))
    await startOAuth(server, 'X', { redirectUrl: `${STRANGER}/private?key=1` })
    await submit(server, await messageFor(STRANGER, 'abcd1234'))
    expect(reasons(server)).toEqual([...Array(6).fill(naming(STRANGER)), naming(hostOf(STRANGER))])
  })

  it('is logged as short, plain text', async () => {
    const server = await startInProduction()
    await preflight(server, `"\u009b${'a'.repeat(8000)}`)
    await requestMessage(server, wallet.address, { domain: 'a\n\u001b[2J\u202e' })
    expect(reasons(server)).toEqual([naming(`\\"?${'a'.repeat(78)}…`), naming('a??[2J?')])
  })

  it('in production gets no CORS header', async () => {
    const server = await startInProduction()
    const refused = await preflight(server, STRANGER)
    expect([refused.status, (await refused.json()).errors[0].extensions.code]).toEqual([
      403,
      'DOMAIN_NOT_ALLOWED',
    ])
    const answered = await askForNonce(server, { origin: STRANGER, 'sec-fetch-site': 'cross-site' })
    expect(answered.status).toBe(200)
    expect([refused, answered].flatMap(corsHeaders)).toEqual([])
  })

  it('in development may read its refusal, and runs nothing', async () => {
    const server = await startServer()
    const passed = await preflight(server, STRANGER)
    expect(passed.status).toBe(204)
    expect(Object.fromEntries(passed.headers)).toMatchObject({
      'access-control-allow-origin': STRANGER,
      'access-control-allow-headers': 'content-type',
      'access-control-max-age': '0',
    })
    expect(reasons(server)).toEqual([naming(STRANGER)])

    const refused = await askForNonce(server, { origin: STRANGER })
    expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([403, STRANGER])
    expect(await refused.json()).toEqual({
      errors: [{ message: naming(STRANGER), extensions: { code: 'DOMAIN_NOT_ALLOWED' } }],
    })
    expect(await server.db((db) => db.selectFrom('nonces').selectAll().execute())).toEqual([])
    expect(corsHeaders(await fetch(`${server.url}/healthz`, { headers: { origin: STRANGER } }))).toEqual([])
  })

  it('in development cannot crowd another out of being refused', async () => {
    const server = await startServer()
    await preflight(server, STRANGER)
    const statuses = []
    for (let index = 0; index < 100; index++)
      statuses.push((await preflight(server, `https://${index}.example`)).status)
    expect(statuses).toEqual([...Array(99).fill(204), 403])
    expect((await askForNonce(server, { origin: STRANGER })).status).toBe(403)
  })

  it("in development still works behind an app's own CORS, as in production", async () => {
    const answered = await askForNonce(await startServer(), {
      origin: STRANGER,
      'sec-fetch-site': 'same-site',
    })
    expect([answered.status, corsHeaders(answered)]).toEqual([200, []])
  })

  it("in development still works through its own server's proxy, as in production", async () => {
    const server = await startServer()
    await preflight(server, STRANGER)
    const answered = await askForNonce(server, {
      origin: STRANGER,
      'sec-fetch-site': 'same-origin',
    })
    expect([answered.status, corsHeaders(answered)]).toEqual([200, []])
  })
})
