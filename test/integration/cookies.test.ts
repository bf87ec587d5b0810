import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { sweepExpired } from '../../src/server/platform/db/sweep.js'
import { apiAt } from '../support/api.js'
import { runCli } from '../support/cli.js'
import { COOKIE_SESSION, cookieClient } from '../support/cookies.js'
import { createOutbox, emailProof, linkEmail, signInByEmail, submitCode } from '../support/email.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const DAY = 86_400
const ON = { SESSION_COOKIE: 'on', TOKEN_TTL_SECONDS: '300' }
const UNAUTHORIZED = { errorCode: 'UNAUTHORIZED' }

async function signedIn({ settings = {}, ...options } = {}) {
  const [clock, outbox, wallet] = [movableClock(), createOutbox(), newWallet()]
  const server = await startServer({ clock, mailer: outbox, ...options, settings: { ...ON, ...settings } })
  const browser = cookieClient(server.url)
  const result = await signIn(browser, wallet)
  return { server, browser, clock, outbox, wallet, result }
}

describe.each(databases)('on %s', (database) => {
  test('tokens travel only in cookies, through sign-in, link, refresh and unlink', async () => {
    const { server, browser, outbox, wallet, result } = await signedIn({ database })
    const web3Wallet = wallet.address.toLowerCase()
    expect(result).toMatchObject({ success: true, token: null, web3Wallet })
    expect(browser.seen.cookies).toEqual([
      `siwegate_token=${browser.token()}; Max-Age=300; Path=/; HttpOnly; SameSite=Lax`,
      expect.stringMatching(
        /^siwegate_refresh=[\w.-]+; Max-Age=259200[01]; Path=\/; HttpOnly; SameSite=Lax$/,
      ),
    ])
    const { sid, userId, iat, exp } = decodeJwt(browser.token())
    expect((await browser.check()).cookieSession).toEqual({
      id: sid,
      userId,
      authMethod: 'WEB3_WALLET',
      web3Wallet,
      chain: 'eip155:1',
      issuedAt: new Date(iat * 1000).toISOString(),
      expiresAt: new Date(exp * 1000).toISOString(),
    })

    const renewed = { success: true, token: null }
    expect(await linkEmail(browser, outbox, undefined, 'ada@example.com')).toMatchObject(renewed)
    expect(await browser.call(`mutation { refreshSession { token ${COOKIE_SESSION} } }`)).toMatchObject({
      token: null,
      cookieSession: { id: sid },
    })
    expect(await browser.unlink(undefined, (await browser.me()).authMethods[1].id)).toMatchObject(renewed)
    expect(new Set(browser.seen.cookies).size).toBe(5)
    const shown = JSON.stringify([browser.seen.bodies, server.logs])
    for (const secret of ['eyJ', browser.secret().split('.')[1]]) expect(shown).not.toContain(secret)
  })

  test('the session outlasts its token and the sweep, up to its maximum age', async () => {
    const { server, browser, clock } = await signedIn({ database })
    const sweep = () => server.db((db) => sweepExpired(db, clock(), new AbortController().signal))

    for (const days of [2, 27]) {
      clock.advance(days * DAY)
      await sweep()
      expect(await browser.check()).toEqual({ valid: false, refreshable: true, cookieSession: null })
      expect(await browser.me()).toMatchObject(UNAUTHORIZED)
      expect((await browser.refresh()).success).toBe(true)
      expect(await browser.sessions()).toMatchObject([{ current: true }])
    }
    clock.advance(DAY)
    expect(await browser.check()).toMatchObject({ valid: false, refreshable: false })
    expect(await browser.refresh()).toMatchObject(UNAUTHORIZED)
    await sweep()
    expect(await server.db((db) => db.selectFrom('sessions').selectAll().execute())).toEqual([])
  })

  test('tabs that refresh at once, on two replicas, all stay signed in', async () => {
    const { server, browser, clock } = await signedIn({ database })
    const other = await startServer({ settings: server.settings, directory: server.directory, clock })
    clock.advance(DAY)
    const tabs = Array.from({ length: 20 }, (_, index) => cookieClient([server, other][index % 2].url))
    for (const tab of tabs) for (const [name, value] of browser.jar) tab.jar.set(name, value)

    await Promise.all(tabs.map((tab) => tab.refresh()))
    for (const tab of tabs) expect((await tab.check()).valid).toBe(true)
    expect((await browser.refresh()).success).toBe(true)
  })

  test('nothing in the database works as a cookie', async () => {
    const { server, browser } = await signedIn({ database })
    const [row] = await server.db((db) => db.selectFrom('sessions').selectAll().execute())
    expect(JSON.stringify(row)).not.toContain(browser.secret().split('.')[1])
    expect(row.refresh_hash).toHaveLength(43)

    const thief = cookieClient(server.url)
    for (const value of Object.values(row).flatMap((stored) => [stored, `${row.id}.${stored}`])) {
      thief.jar.set('siwegate_refresh', String(value))
      expect(await thief.refresh()).toMatchObject(UNAUTHORIZED)
    }
  })

  test('a disabled user cannot refresh, and an export carries the session to another database', async () => {
    const [env, next] = [database, 'sqlite'].map((kind) => ({ ...newDeployment(kind), ...ON }))
    const browser = cookieClient((await startServer({ settings: env })).url)
    await signIn(browser, newWallet(), { domain: DOMAIN })
    await runCli(['users', 'import'], {
      env: next,
      input: (await runCli(['users', 'export'], { env })).stdout,
    })
    await runCli(['users', 'disable', '1'], { env })
    expect(await browser.refresh()).toMatchObject(UNAUTHORIZED)

    const moved = cookieClient((await startServer({ settings: next })).url)
    moved.jar.set('siwegate_refresh', browser.secret())
    expect((await moved.refresh()).success).toBe(true)
  })
})

test.each([
  [{}, '__Host-siwegate_', 'SameSite=Lax; Secure'],
  [{ COOKIE_DOMAIN: '.Example.com' }, '__Secure-siwegate_', 'SameSite=Lax; Secure; Domain=example.com'],
])('on https with %j the cookies are %s…; %s', async (settings, prefix, ending) => {
  const { auth } = await startServer({
    settings: { ...ON, ...settings, BASE_URL: 'https://auth.example.com' },
  })
  const browser = cookieClient('https://auth.example.com', (input, init) =>
    auth.fetch(new Request(input, init)),
  )
  await signIn(browser)
  expect((await browser.check()).valid).toBe(true)

  // A sibling host or plain http can plant this name.
  const cookie = `siwegate_token=${browser.token()}; siwegate_refresh=${browser.secret()}`
  expect(await browser.check({ cookie })).toMatchObject({ valid: false, refreshable: false })

  await browser.logout()
  expect(browser.seen.cookies).toEqual(
    Array(4).fill(expect.stringMatching(`^${prefix}.*HttpOnly; ${ending}$`)),
  )
})

test('without the header cookies are ignored and none is set; with it a Bearer token is', async () => {
  const { server, browser } = await signedIn()
  const bearer = await signIn(server)
  expect(await server.call('{ me { id } }', {}, { headers: { cookie: browser.cookie() } })).toMatchObject(
    UNAUTHORIZED,
  )
  expect((await cookieClient(server.url).validate(bearer.token)).valid).toBe(false)

  const setCookies = []
  const watched = apiAt(server.url, async (input, init) => {
    const response = await fetch(input, init)
    setCookies.push(...response.headers.getSetCookie())
    return response
  })
  expect((await watched.logout((await watched.refresh((await signIn(watched)).token)).token)).success).toBe(
    true,
  )
  expect(setCookies).toEqual([])
})

test("a cookie session's token works as a Bearer token, but cannot be prolonged by itself", async () => {
  const { server, browser } = await signedIn()
  expect((await server.validate(browser.token())).valid).toBe(true)
  expect(await server.refresh(browser.token())).toMatchObject(UNAUTHORIZED)
  browser.jar.delete('siwegate_refresh')
  expect(await browser.refresh()).toMatchObject(UNAUTHORIZED)
})

test("a cookie session's token alone can neither link, unlink nor delete", async () => {
  const { server, browser } = await signedIn()
  await linkWallet(browser, undefined, newWallet())
  const [token, { authMethods }] = [browser.token(), await browser.me()]
  const thief = cookieClient(server.url)
  thief.jar.set('siwegate_token', token)
  for (const api of [server, thief]) {
    expect(await linkWallet(api, token, newWallet())).toMatchObject(UNAUTHORIZED)
    expect(await api.unlink(token, authMethods[1].id)).toMatchObject(UNAUTHORIZED)
    expect(await api.deleteAccount(token)).toMatchObject(UNAUTHORIZED)
  }
  expect((await browser.me()).authMethods).toEqual(authMethods)
})

test('while cookie sessions are off, asking for one names the setting and costs no nonce', async () => {
  const server = await startServer()
  const [browser, signed] = [cookieClient(server.url), await signedMessage(server, newWallet())]
  const off = { errorCode: 'METHOD_NOT_CONFIGURED', error: expect.stringContaining('SESSION_COOKIE') }
  expect(await submit(browser, signed)).toMatchObject({ ...off, token: null })
  expect(await browser.check()).toMatchObject(off)
  expect(browser.seen.cookies).toEqual([])
  expect((await submit(server, signed)).success).toBe(true)
})

test.each(['https://elsewhere.example', 'null', ''])(
  'from the origin %j a cookie counts for nothing',
  async (origin) => {
    const { server, browser, outbox } = await signedIn()
    const [headers, before] = [{ origin }, browser.cookie()]
    expect(await browser.check(headers)).toMatchObject({ valid: false, refreshable: false })
    for (const field of ['refreshSession', 'logout', 'deleteAccount']) {
      expect(await browser.call(`mutation { ${field} { success } }`, {}, { headers })).toMatchObject(
        UNAUTHORIZED,
      )
    }
    expect((await browser.call('{ me { id } }', {}, { headers })).error).toContain(
      'WEB3_ALLOWED_SIWE_ORIGINS',
    )
    expect(await server.auth.getSession(new Headers({ origin, cookie: before }))).toBeNull()

    // Nor can such a page sign the browser in to an account of its choice.
    const proof = await emailProof(server, outbox, 'eve@example.com')
    expect((await submitCode(browser, proof, { headers })).errorCode).toBe('DOMAIN_NOT_ALLOWED')
    expect(browser.cookie()).toBe(before)
    expect((await browser.check({ origin: server.url })).valid).toBe(true)
  },
)

test('CORS allows credentials only with the setting, and only to allowed origins', async () => {
  const allows = async ({ url }, origin = url) =>
    (await fetch(`${url}/graphql`, { method: 'OPTIONS', headers: { origin } })).headers.get(
      'access-control-allow-credentials',
    )
  const [on, off] = [await startServer({ settings: ON }), await startServer()]
  expect([await allows(on), await allows(on, 'https://elsewhere.example'), await allows(off)]).toEqual([
    'true',
    null,
    null,
  ])
})

test('while cookie sessions are off, a page on another origin can read that', async () => {
  const { url } = await startServer()
  const requests = [
    {
      method: 'OPTIONS',
      headers: { origin: url, 'access-control-request-headers': 'content-type,siwegate-session' },
    },
    { method: 'POST', headers: { origin: url, 'siwegate-session': 'cookie' } },
  ]
  for (const request of requests) {
    expect((await fetch(`${url}/graphql`, request)).headers.get('access-control-allow-credentials')).toBe(
      'true',
    )
  }
})

describe('the cookies are cleared', () => {
  test.each([
    ['logout', ({ browser }) => browser.logout()],
    ['deleteAccount', ({ browser }) => browser.deleteAccount()],
    [
      'revoking the own session',
      async ({ browser }) => browser.revoke(undefined, (await browser.sessions())[0].id),
    ],
    [
      'unlinking the method that opened the session',
      async ({ browser }) => {
        await linkWallet(browser, undefined, newWallet())
        return browser.unlink(undefined, (await browser.me()).authMethods[0].id)
      },
    ],
    [
      'a logout after the token has expired',
      ({ browser, clock }) => {
        clock.advance(DAY)
        return browser.logout()
      },
    ],
  ])('by %s, and a copy of them is then worthless', async (_name, end) => {
    const scene = await signedIn()
    const cookie = scene.browser.cookie()
    expect((await end(scene)).success).toBe(true)
    expect(scene.browser.cookie()).toBe('')
    expect(await scene.browser.check({ cookie })).toMatchObject({ valid: false, refreshable: false })
  })

  test('by a logout from a session that is over, but not by a refused refresh or by revoking another', async () => {
    const { server, browser, wallet } = await signedIn()
    await browser.revoke(undefined, decodeJwt((await signIn(server, wallet)).token).sid)
    await server.logout((await signIn(server, wallet)).token, true)
    expect(await browser.refresh()).toMatchObject(UNAUTHORIZED)
    expect(browser.jar.size).toBe(2)
    expect(await browser.logout()).toMatchObject(UNAUTHORIZED)
    expect(browser.jar.size).toBe(0)
  })
})

test('a new sign-in ends the session that the browser had, and a late logout of that one leaves it alone', async () => {
  const { server, browser } = await signedIn()
  const old = browser.token()
  await signIn(browser)
  expect((await server.validate(old)).valid).toBe(false)

  const headers = { 'siwegate-session-id': decodeJwt(old).sid }
  expect(await browser.call('mutation { logout { success } }', {}, { headers })).toMatchObject(UNAUTHORIZED)
  expect((await browser.check()).valid).toBe(true)
})

test("a sign-in that names a session must be by that session's user", async () => {
  const { server, browser, wallet } = await signedIn()
  const [before, stranger] = [browser.cookie(), newWallet()]
  const headers = { 'siwegate-session-id': decodeJwt(browser.token()).sid }
  expect((await signIn(browser, stranger, { headers })).errorCode).toBe('ACCOUNT_MISMATCH')
  await signIn(server, stranger)
  expect((await signIn(browser, stranger, { headers })).errorCode).toBe('ACCOUNT_MISMATCH')
  expect(browser.cookie()).toBe(before)

  expect((await signIn(browser, wallet, { headers })).success).toBe(true)
  expect(await browser.sessions()).toHaveLength(1)
  expect(await signIn(browser, wallet, { headers })).toMatchObject(UNAUTHORIZED)
})

test('a cookie session whose token names a wallet outlasts its unlinking on another device', async () => {
  const { server, browser, outbox } = await signedIn()
  await linkEmail(browser, outbox, undefined, 'ada@example.com')
  const phone = cookieClient(server.url)
  await signInByEmail(phone, outbox, 'ada@example.com')
  await browser.unlink(undefined, (await browser.me()).authMethods[0].id)
  expect(await phone.check()).toMatchObject({ valid: false, refreshable: true })
  expect(await phone.refresh()).toMatchObject({ success: true, web3Wallet: null })
})

test('a token that no browser would keep is an error that names the cause, and costs no session', async () => {
  const claims = { notes: '' }
  const { browser, wallet } = await signedIn({ hooks: { claims: () => claims } })
  claims.notes = 'x'.repeat(4000)
  const tooLarge = { errorCode: 'INTERNAL_ERROR', error: expect.stringContaining('claims hook') }
  expect(await signIn(browser, wallet)).toMatchObject(tooLarge)
  expect(await browser.refresh()).toMatchObject(tooLarge)
  expect(await browser.sessions()).toMatchObject([{ current: true }])
})
