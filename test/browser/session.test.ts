import { describe, expect, test } from 'vitest'
import {
  alertText,
  button,
  connect,
  eventually,
  newBrowser,
  reaches,
  signIn,
  signInOnCard,
} from './support/browser.js'
import { startSite } from './support/site.js'
import {
  claimsOf,
  cutOff,
  disconnect,
  outlastAutoPrompt,
  returnTo,
  savedToken,
  statusOf,
} from './support/tab.js'
import { newAccount } from './support/wallet.js'

const HOUR = 3600

const server = await startSite()

describe('a reload', () => {
  test('waits for a slow wallet, with no prompt', async () => {
    const { page, wallet } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    const wake = wallet.hold('eth_accounts')
    await page.reload()
    await reaches(page, 'WAITING_FOR_WALLET')
    await outlastAutoPrompt(page)
    expect(await statusOf(page)).toBe('WAITING_FOR_WALLET')

    wake()
    await reaches(page, 'AUTHENTICATED')
    expect(await savedToken(page)).toBe(token)
    expect(wallet.prompts).toHaveLength(1)
  })

  test('ends the saved session if another wallet comes back', async () => {
    const { page, wallet } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    wallet.account = newAccount()
    await page.reload()
    await server.isRevoked(token)
    await reaches(page, 'AUTHENTICATED')
    expect(claimsOf(await savedToken(page)).web3_wallet).toBe(wallet.address)
  })

  test('keeps the token while the server is down, does not prompt, and recovers alone', async () => {
    const { page, wallet, countCalls } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    await cutOff(page)
    await page.reload()
    expect(await alertText(page)).toMatch('cannot be reached. Your session is kept.')
    await eventually(() => countCalls('validateToken')).toBeGreaterThan(1)
    expect(await statusOf(page)).toBe('ERROR')
    expect(await savedToken(page)).toBe(token)

    await page.unrouteAll()
    await reaches(page, 'AUTHENTICATED')
    expect(wallet.prompts).toHaveLength(1)
  })

  test('tries again at once when the network is back', async () => {
    const { page } = await newBrowser()
    await signInOnCard(page, server.url)
    // Told to wait an hour, so only the event can bring the next try.
    const errors = [{ message: 'Wait.', extensions: { code: 'RATE_LIMITED', retryAfterSeconds: HOUR } }]
    await page.route('**/graphql', (route) => route.fulfill({ json: { errors } }))
    await page.reload()
    await reaches(page, 'ERROR')
    await page.unrouteAll()
    await page.evaluate(() => window.dispatchEvent(new Event('online')))
    await reaches(page, 'AUTHENTICATED')
  })

  test('drops a token that is revoked or corrupt', async () => {
    const { page, wallet } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    await wallet.lock()
    await server.isRevoked(token)
    for (const saved of [token, '{"🦊":']) {
      await page.evaluate((value) => localStorage.setItem('auth_token', value), saved)
      await page.reload()
      await reaches(page, 'IDLE')
      expect(await savedToken(page)).toBeNull()
    }
  })
})

describe('two tabs', () => {
  async function twoTabs() {
    const browser = await newBrowser()
    const other = await browser.context.newPage()
    await Promise.all([browser.page.goto(server.url), other.goto(server.url)])
    await reaches(other, 'IDLE')
    return { ...browser, other }
  }

  test('sign-in and logout reach the other, which never prompts', async () => {
    const { page, other, wallet } = await twoTabs()
    await connect(page)
    await reaches(other, 'AUTHENTICATED')
    await button(other, 'Log out').click()
    await reaches(page, 'IDLE')
    await outlastAutoPrompt(page)

    await button(page, 'Sign in').click()
    await reaches(other, 'AUTHENTICATED')
    await disconnect(page)
    await reaches(other, 'IDLE')
    await outlastAutoPrompt(other)
    expect(wallet.prompts).toHaveLength(2)
  })

  test('only a focused one prompts, and not while a prompt is open in the other', async () => {
    const { page, other, wallet } = await twoTabs()
    // A headless browser gives every tab the focus.
    const setFocus = (tab, focused) =>
      tab.evaluate((value) => Object.assign(document, { hasFocus: () => value }) && 0, focused)
    await Promise.all([setFocus(page, false), setFocus(other, false)])
    const answer = wallet.hold('personal_sign')
    await wallet.unlock()
    await Promise.all([button(page, 'Sign in').waitFor(), button(other, 'Sign in').waitFor()])
    await outlastAutoPrompt(page)
    expect(wallet.prompts).toEqual([])

    await setFocus(page, true)
    await returnTo(page)
    await reaches(page, 'AUTHENTICATING')
    await setFocus(other, true)
    await returnTo(other)
    await outlastAutoPrompt(other)
    expect(await statusOf(other)).toBe('IDLE')

    answer()
    await reaches(other, 'AUTHENTICATED')
    expect(wallet.prompts).toHaveLength(1)
  })
})

test('a tab that is the only one prompts without the focus, and without Web Locks', async () => {
  const { page, wallet } = await newBrowser()
  await page.addInitScript(() => {
    document.hasFocus = () => false
    delete Navigator.prototype.locks
  })
  await signIn(page, server.url)
  expect(wallet.prompts).toHaveLength(1)
})

describe('as time passes', () => {
  async function signedInWithClocks({ deviceAheadBy = 0, maxAge = 100 * HOUR } = {}) {
    const settings = { TOKEN_TTL_SECONDS: String(HOUR), SESSION_MAX_AGE_SECONDS: String(maxAge) }
    const own = await startSite({ settings })
    const browser = await newBrowser()
    await browser.page.clock.install({ time: Date.now() + deviceAheadBy * 1000 })
    const token = await signInOnCard(browser.page, own.url)
    await browser.page.getByText('This device').waitFor()
    // From here on, a prompt would hide a logout.
    browser.wallet.hold('personal_sign')
    async function pass(seconds) {
      own.clock.advance(seconds)
      await browser.page.clock.fastForward(seconds * 1000)
    }
    return { ...browser, own, token, pass }
  }

  test.each([-48 * HOUR, 48 * HOUR])(
    'the token is refreshed before expiry on a device %i s off',
    async (deviceAheadBy) => {
      const { page, own, token, pass, countCalls } = await signedInWithClocks({ deviceAheadBy })
      await page.reload()
      await reaches(page, 'AUTHENTICATED')
      expect(countCalls('refreshSession')).toBe(0)

      await pass(0.75 * HOUR)
      await eventually(() => savedToken(page)).not.toBe(token)
      const fresh = await savedToken(page)
      expect(claimsOf(fresh).sid).toBe(claimsOf(token).sid)
      expect(claimsOf(fresh).exp).toBeGreaterThan(claimsOf(token).exp)
      expect((await own.validate(fresh)).valid).toBe(true)
      expect(countCalls('refreshSession')).toBe(1)
    },
  )

  test("at the session's maximum age it stops refreshing, and then expires", async () => {
    const { page, token, pass, countCalls } = await signedInWithClocks({ maxAge: HOUR })
    await pass(0.6 * HOUR)
    await eventually(() => savedToken(page)).not.toBe(token)
    await pass(0.3 * HOUR)
    await eventually(() => countCalls('validateToken')).toBeGreaterThan(0)
    await outlastAutoPrompt(page)
    await pass(0.2 * HOUR)
    await eventually(() => savedToken(page)).toBeNull()
    expect(countCalls('refreshSession')).toBe(1)
  })

  test('an outage at refresh time logs nobody out', async () => {
    const { page, token, pass, countCalls } = await signedInWithClocks()
    await cutOff(page)
    await pass(0.6 * HOUR)
    await eventually(() => countCalls('refreshSession')).toBe(1)
    await outlastAutoPrompt(page)
    expect([await statusOf(page), await savedToken(page)]).toEqual(['AUTHENTICATED', token])

    await page.unrouteAll()
    await pass(0.1 * HOUR)
    await eventually(() => savedToken(page)).toSatisfy((saved) => saved !== null && saved !== token)
  })

  test('a revocation is noticed', async () => {
    const { page, own, token, pass } = await signedInWithClocks()
    await own.logout(token)
    await pass(61)
    await eventually(() => savedToken(page)).toBeNull()
  })
})
