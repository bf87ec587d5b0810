import { afterAll, describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { answerWith, startRpcProxy } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { submit } from '../support/wallet.js'
import { button, connect, eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { outbox } from './support/email.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { expectSpent, watchProofs } from './support/refusals.js'
import { startSite } from './support/site.js'
import { cutOff } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const chain = await startAnvil(1)
const rpc = await startRpcProxy(chain.url)
afterAll(() => Promise.all([rpc.stop(), chain.stop()]))
const planSafe = await installSafe(chain)
const { origin } = await startPlainApp()
const reactApp = await startFixtureApp()
const settings = {
  WEB3_ALLOWED_SIWE_ORIGINS: `${origin},${reactApp}`,
  WEB3_RPC_1: rpc.url,
  SESSION_COOKIE: 'on',
  SIWE_NONCE_TTL_SECONDS: '3600',
}
const server = await startSite({ mailer: outbox, settings })

const WAITING = { status: 'AUTHENTICATING', awaitingApproval: true, error: null }

async function newSafe() {
  const safe = await planSafe([newAccount(), newAccount(), newAccount()], 2)
  await safe.deploy()
  return safe
}

/** A browser whose wallet is a 2-of-3 Safe that answers `0x` at once. */
async function browserWithSafe({ site = server, session = 'bearer' } = {}) {
  const browser = await newBrowser()
  const { context, page, wallet } = browser
  const safe = await newSafe()
  wallet.account = { address: safe.address, signMessage: async () => '0x' }
  await context.clock.install()
  const options = { endpoint: `${site.url}/graphql`, session }
  const auth = coreIn(page, origin, options)
  const offers = watchProofs(context)
  /** Lets the page's time pass until `read` gives what is expected. */
  const inTime = (read) => eventually(() => context.clock.fastForward(5000).then(read))

  return {
    ...browser,
    auth,
    options,
    offers,
    inTime,
    approve: () => safe.approveOnChain(wallet.prompts[0]),
    kept: () => page.evaluate(() => Object.keys(localStorage).filter((key) => key.endsWith('approvals'))),
    async begin(action = 'signIn') {
      if (action === 'signIn') await auth.open()
      await page.evaluate((action) => {
        window.result = window.auth[action]()
      }, action)
      await auth.becomes({ awaitingApproval: true })
      await eventually(() => offers.length).toBeGreaterThan(0)
    },
    result: () => page.evaluate(() => window.result),
    async offeredAgain() {
      const before = offers.length
      await inTime(() => offers.length).toBeGreaterThan(before + 1)
    },
  }
}

describe.each(['bearer', 'cookie'])('in %s mode', (session) => {
  test('one message is kept through a reload and a second tab, and signs in once approved', async () => {
    const { auth, begin, approve, inTime, offeredAgain, offers, kept, wallet, context, options } =
      await browserWithSafe({ session })
    await begin()
    await auth.open()
    await auth.becomes(WAITING)
    const other = coreIn(await context.newPage(), origin, options)
    await other.open()
    await other.becomes(WAITING)
    await offeredAgain()

    // Another Safe's approval of the same text counts for nothing.
    await (await newSafe()).approveOnChain(wallet.prompts[0])
    expect((await submit(server, offers[0])).errorCode).toBe('INVALID_SIGNATURE')

    await approve()
    const signedIn = { status: 'AUTHENTICATED', awaitingApproval: false, walletAddress: wallet.address }
    await inTime(auth.state).toMatchObject(signedIn)
    await other.becomes(signedIn)
    expect([...new Set(offers.map(({ message }) => message))]).toEqual(wallet.prompts)
    expect([wallet.prompts.length, await kept()]).toEqual([1, []])
    await expectSpent(server, offers[0])
  })

  test('a link waits too, across a reload, and then a fresh proof', async () => {
    const { auth, begin, approve, inTime, wallet, result } = await browserWithSafe({ session })
    await auth.open()
    await auth.call('signInWithEmail', await auth.emailProof())
    await begin('linkWallet')
    await auth.open()
    await auth.becomes({ status: 'AUTHENTICATED', awaitingApproval: true })
    await approve()
    await inTime(auth.state).toMatchObject({ awaitingApproval: false, user: { web3Wallet: wallet.address } })

    expect(wallet.prompts.splice(0)).toHaveLength(1)
    await begin('confirmWithWallet')
    await approve()
    await inTime(auth.state).toMatchObject({ status: 'AUTHENTICATED', awaitingApproval: false })
    expect(await result()).toMatchObject({ success: true })
  })
})

test.each([
  ['cancel', 'REJECTED'],
  ['logout', 'IDLE'],
])('%s() forgets the message in every tab', async (action, status) => {
  const { auth, begin, result, kept, wallet, context, options, inTime } = await browserWithSafe()
  await begin()
  const other = coreIn(await context.newPage(), origin, options)
  await other.open()
  await other.becomes(WAITING)
  await auth.call(action)
  expect(await result()).toMatchObject({ errorCode: 'CANCELLED' })
  await auth.becomes({ status, awaitingApproval: false })
  await inTime(other.state).toMatchObject({ isLoading: false, awaitingApproval: false })
  expect(await kept()).toEqual([])
  await begin()
  expect(new Set(wallet.prompts).size).toBe(2)
})

test('another chain changes nothing; another account, or destroy(), pauses the wait', async () => {
  const { auth, begin, approve, inTime, wallet } = await browserWithSafe()
  const { account } = wallet
  await begin()
  await wallet.switchChain(8453)
  await auth.becomes({ ...WAITING, connectedWallet: { chainId: 8453 } })
  await wallet.switchAccount()
  await auth.becomes({ status: 'IDLE', awaitingApproval: false })
  await wallet.switchAccount(account)
  await auth.becomes(WAITING)
  await auth.call('destroy')
  await auth.start()
  await approve()
  await inTime(auth.state).toMatchObject({ status: 'AUTHENTICATED' })
  expect(wallet.prompts).toHaveLength(1)
})

test('outages of the server and of the RPC are waited out', async () => {
  const { auth, begin, approve, inTime, offeredAgain, page } = await browserWithSafe()
  await begin()
  await cutOff(page)
  await offeredAgain()
  rpc.fault = answerWith('Bad gateway', 502)
  await page.unrouteAll()
  await offeredAgain().finally(() => rpc.reset())
  await approve()
  await inTime(auth.state).toMatchObject({ status: 'AUTHENTICATED' })
  expect(await auth.statuses()).toEqual(['IDLE', 'AUTHENTICATING', 'AUTHENTICATED'])
})

test('offers are at least 5 s apart, and as far as RATE_LIMITED asks', async () => {
  const site = await startSite({ settings: { ...settings, RATE_LIMIT: 'on' } })
  const { auth, begin, approve, inTime, offers, page } = await browserWithSafe({ site })
  await page.addInitScript(() => {
    const send = fetch
    window.offered = []
    window.fetch = async (url, init) => {
      const at = Date.now()
      const response = await send(url, init)
      const answer = (await response.clone().json()).data?.authenticateWithSiwe
      if (answer) window.offered.push({ at, ...answer })
      return response
    }
  })
  const offered = () => page.evaluate(() => window.offered)
  await begin()
  await inTime(async () => (await offered()).length).toBeGreaterThan(1)
  for (let call = 0; call < 60; call++) await submit(site, { message: 'none', signature: '0x' })
  await inTime(async () => (await offered()).at(-1).errorCode).toBe('RATE_LIMITED')
  await auth.becomes(WAITING)
  site.clock.advance(61)
  await approve()
  await inTime(auth.state).toMatchObject({ status: 'AUTHENTICATED' })

  const all = await offered()
  expect(all).toHaveLength(offers.length)
  for (const [index, { at }] of all.slice(1).entries()) {
    const { at: before, retryAfterSeconds } = all[index]
    expect(at - before).toBeGreaterThanOrEqual(Math.max(4900, (retryAfterSeconds ?? 0) * 1000))
  }
})

test.each([
  ['the nonce has expired', 3630, false],
  ['the message has expired', 3700, false],
  ['its time is up during an outage', 3700, true],
])('says so when %s', async (_, seconds, outage) => {
  const site = await startSite({ settings })
  const { auth, begin, result, kept, context, page, inTime } = await browserWithSafe({ site })
  await begin()
  if (outage) await cutOff(page)
  await context.clock.fastForward(3570_000)
  site.clock.advance(seconds)
  await inTime(auth.state).toMatchObject({ status: 'ERROR', awaitingApproval: false })
  expect(await result()).toMatchObject({
    errorCode: 'MESSAGE_EXPIRED',
    error: expect.stringMatching('owners'),
  })
  expect(await kept()).toEqual([])
})

test('a message that someone else has used is refused', async () => {
  const { auth, begin, approve, result, offers, inTime, page } = await browserWithSafe()
  await begin()
  await cutOff(page)
  await approve()
  await submit(server, offers[0])
  await page.unrouteAll()
  await inTime(auth.state).toMatchObject({ status: 'ERROR' })
  expect(await result()).toMatchObject({ errorCode: 'NONCE_INVALID' })
})

test('the owners need not gather again when the answer to their approval is lost', async () => {
  const { auth, begin, approve, inTime, page, wallet } = await browserWithSafe()
  await begin()
  let lost = false
  await page.route('**/graphql', async (route) => {
    const response = await route.fetch()
    if (lost || !(await response.json()).data?.authenticateWithSiwe?.success)
      return route.fulfill({ response })
    lost = true
    await route.abort()
  })
  await approve()
  await inTime(auth.state).toMatchObject({ status: 'AUTHENTICATED', user: {} })
  await page.unrouteAll({ behavior: 'ignoreErrors' })
  expect([lost, wallet.prompts.length]).toEqual([true, 1])
})

test('a server with no RPC is not waited for', async () => {
  const site = await startSite({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin } })
  const { auth, kept } = await browserWithSafe({ site })
  await auth.open()
  expect(await auth.call('signIn')).toMatchObject({ errorCode: 'RPC_NOT_CONFIGURED' })
  expect(await kept()).toEqual([])
})

test('an approval that comes too late for the session still links, after a fresh proof', async () => {
  const site = await startSite({ mailer: outbox, settings })
  const { auth, begin, approve, inTime, result, wallet } = await browserWithSafe({ site })
  await auth.open()
  const proof = await auth.emailProof()
  await auth.call('signInWithEmail', proof)
  await begin('linkWallet')
  site.makeSignInsOld()
  await approve()
  await inTime(auth.state).toMatchObject({ awaitingApproval: false })
  expect(await result()).toMatchObject({ errorCode: 'REAUTH_REQUIRED' })
  await auth.call('confirmWithEmail', await auth.emailProof(proof.email))
  await inTime(auth.state).toMatchObject({ user: { web3Wallet: wallet.address } })
  expect(wallet.prompts).toHaveLength(1)
})

test.each(['bearer', 'cookie', 'adapter'])(
  'in React (%s), the wait is shown and outlasts a reload',
  async (option) => {
    const { page, wallet, approve, inTime } = await browserWithSafe()
    const awaiting = () => page.evaluate(() => window.auth?.awaitingApproval)
    await page.goto(`${reactApp}/?endpoint=${server.url}/graphql&${option}`)
    await connect(page)
    if (option === 'adapter') await button(page, 'Sign message').click()
    else await page.getByText(/other owners/).waitFor()
    await eventually(awaiting).toBe(true)
    await page.reload()
    await eventually(awaiting).toBe(true)
    await approve()
    await inTime(awaiting).toBe(false)
    await reaches(page, 'AUTHENTICATED')
    expect(wallet.prompts).toHaveLength(1)
  },
)

test.each([
  [
    "ConnectWallet's Sign in",
    'manual',
    async ({ page, context }) => {
      await button(page, 'Sign in').click()
      await page.getByText(/other owners/).waitFor()
      await context.clock.fastForward(5000)
      await button(page, 'Sign in').click({ force: true })
    },
  ],
  [
    "the card's Back",
    'signIn&dialog',
    async ({ page }) => {
      await page.getByText(/other owners/).waitFor()
      await button(page, 'Back').click()
      await button(page, 'Sign in').click()
    },
  ],
  [
    "locking the wallet under RainbowKit's dialog",
    'adapter',
    async ({ page, wallet }) => {
      await button(page, 'Sign message').click()
      await eventually(() => page.evaluate(() => window.auth.awaitingApproval)).toBe(true)
      await wallet.lock()
      await reaches(page, 'IDLE')
      await wallet.unlock()
    },
  ],
])('%s does not waste the approvals that were given', async (_name, option, meddle) => {
  const browser = await browserWithSafe()
  const { page, wallet, approve, inTime } = browser
  await page.goto(`${reactApp}/?endpoint=${server.url}/graphql&${option}`)
  if (option.includes('dialog')) {
    await button(page, 'Join').click()
    await button(page, 'Test Wallet').click()
  } else await connect(page)
  await meddle(browser)
  await approve()
  await inTime(() => page.evaluate(() => window.auth.status)).toBe('AUTHENTICATED')
  expect(wallet.prompts).toHaveLength(1)
})
