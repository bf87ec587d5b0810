import { decodeJwt } from 'jose'
import { getAddress, pad, toHex } from 'viem'
import { beforeEach, describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { dropConnection, startRpcProxy } from '../support/contracts-rpc-proxy.js'
import { signIn as signInByApi } from '../support/wallet.js'
import { audit } from './support/audit.js'
import { alertText, button, eventually, newBrowser, reaches, signInOnCard } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { cookieHeaders, cutOff, outlastAutoPrompt, returnTo, savedToken } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const TTL_SECONDS = 20
const PASS = getAddress('0x00000000000000000000000000000000000a55e7')
const COIN = getAddress('0x000000000000000000000000000000000000c014')
/** Answers any call with the storage slot that its first argument names, which makes it a table of balances. */
const BALANCES = '0x6004355460005260206000f3'
const CARD = '[data-role-check]'

const anvil = await startAnvil(8453)
cleanUpLater(anvil.stop)
const rpc = await startRpcProxy(anvil.url)
cleanUpLater(rpc.stop)
for (const address of [PASS, COIN]) await anvil.client.setCode({ address, bytecode: BALANCES })

const [fixture, plain] = [await startFixtureApp(), await startPlainApp()]
const pass = { erc721: PASS, chain: 'base', name: 'Mint Pass' }
const staked = { call: COIN, chain: 'base', function: 'staked(address) returns (uint256)', min: 100 }
const roles = {
  holder: [pass],
  guest: [
    pass,
    {
      all: [
        { erc20: COIN, chain: 'base', min: 1000 },
        { members: ['ada@example.com'], name: '<b>the guest list</b>' },
      ],
    },
  ],
  council: [
    { call: COIN, chain: 'base', function: 'isOwner(address) returns (bool)' },
    {
      all: [
        { ...staked, name: 'at least 100 COIN staked' },
        { ...staked, min: '250000000000000000000' },
      ],
    },
  ],
}
const settings = {
  WEB3_RPC_8453: rpc.url,
  WEB3_RPC_TIMEOUT_MS: '30000',
  ROLES_TTL_SECONDS: String(TTL_SECONDS),
  SESSION_COOKIE: 'on',
}
const origins = `${fixture},${plain.origin}`
const server = await startSite({
  roles,
  settings: { ...settings, WEB3_ALLOWED_SIWE_ORIGINS: origins, ACCOUNT_MERGE: 'on' },
})

beforeEach(() => {
  rpc.reset()
  server.clock.advance(2)
})

const buy = ({ address }, count = 1) =>
  anvil.client.setStorageAt({ address: PASS, index: pad(address), value: toHex(count, { size: 32 }) })

/** And lets the server forget what it knew. */
async function hold(wallet, count = 1) {
  await buy(wallet, count)
  server.clock.advance(TTL_SECONDS)
}

const app = (query: string, site = server) => `${fixture}/?endpoint=${site.url}/graphql&${query}`
const shows = (page, text: string) => page.getByText(text).waitFor()
const secretRenders = (page) => page.evaluate(() => window.secretRenders ?? 0)
const inContext = (page, field: string) => page.evaluate((name) => window.auth[name], field)

async function enter(page, url: string) {
  await page.goto(url)
  await button(page, 'Test Wallet').click()
}

describe.each(['bearer', 'cookie'])('in %s mode', (mode) => {
  test('a visitor is told what is needed, buys it and checks again; a sale shuts the door', async () => {
    const { page, wallet } = await newBrowser()
    await enter(page, app(`role=holder&${mode}`))
    await shows(page, 'Hold Mint Pass on Base')
    await button(page, 'Check again').click()
    await shows(page, 'No change yet')
    expect([await inContext(page, 'roles'), await secretRenders(page)]).toEqual([[], 0])

    await buy(wallet)
    await button(page, 'Check again').click()
    await shows(page, 'The secret')
    expect(await inContext(page, 'roles')).toContain('holder')
    const cookies = await page.context().cookies()
    const token = (await savedToken(page)) ?? cookies.find(({ name }) => name.endsWith('token')).value
    expect(decodeJwt(token).roles).toContain('holder')

    await hold(wallet, 0)
    await returnTo(page)
    await shows(page, 'You do not have access')
    expect(wallet.prompts).toHaveLength(1)
  })

  test('adding a wallet that qualifies lets the visitor in at once, and they stay in', async () => {
    const { page, wallet } = await newBrowser()
    const [empty, holder] = [newAccount(), newAccount()]
    await hold(holder)
    await enter(page, app(`role=holder&${mode}`))
    for (const account of [empty, holder]) {
      await button(page, 'Add another wallet').click()
      await shows(page, 'the account that you want to add')
      await wallet.switchAccount(account)
      expect(await secretRenders(page)).toBe(0)
      await button(page, 'Link this wallet').click()
    }
    await shows(page, 'The secret')
    await page.reload()
    await shows(page, 'The secret')
    expect(wallet.prompts).toHaveLength(3)
  })

  test('a token that still claims the role shows nothing after a sale', async () => {
    const { page, wallet, urls } = await newBrowser()
    await hold(wallet)
    await enter(page, app(`role=holder&${mode}`))
    await shows(page, 'The secret')
    expect(urls.filter((url) => url.includes('role-refusal'))).toEqual([])
    await hold(wallet, 0)
    await page.reload()
    await shows(page, 'You do not have access')
    expect(await secretRenders(page)).toBe(0)
  })

  test('a chain that cannot be read is no refusal and no logout', async () => {
    const { page, wallet } = await newBrowser()
    await hold(wallet)
    rpc.fault = dropConnection
    await enter(page, app(`role=holder&ownRefusal&${mode}`))
    await shows(page, 'Cannot check access now')
    await button(page, 'Try again').click()
    await shows(page, 'It still cannot be checked')
    expect([await inContext(page, 'status'), await page.getByText('Not for you').count()]).toEqual([
      'AUTHENTICATED',
      0,
    ])
    if (mode === 'bearer') await audit(page, CARD, 'outage')

    rpc.reset()
    server.clock.advance(60)
    await button(page, 'Try again').click()
    await shows(page, 'The secret')
  })

  test('createBrowserAuth has the roles, and checkRole updates them', async () => {
    const { page, wallet } = await newBrowser()
    const auth = coreIn(page, plain.origin, { endpoint: `${server.url}/graphql`, session: mode })
    await auth.signIn()
    await auth.becomes({ roles: [] })
    expect(await auth.call('checkRole', 'holder')).toMatchObject({
      success: true,
      granted: false,
      needs: [[{ kind: 'ERC721', name: 'Mint Pass', contract: PASS, chain: 'eip155:8453' }]],
    })
    await hold(wallet)
    expect(await auth.call('checkRole', 'holder')).toMatchObject({ granted: true })
    expect((await auth.state()).roles).toEqual(['holder'])
    await buy(wallet, 0)
    expect(await auth.call('checkRole', 'holder', { refresh: true })).toMatchObject({ granted: false })
    await buy(wallet)
    expect(await auth.call('checkRole', 'holder', { refresh: true })).toMatchObject({ granted: true })
    await auth.becomes({ roles: ['guest', 'holder'] })
    expect(await auth.call('checkRole', 'nobody')).toMatchObject({ success: false, errorCode: 'NOT_FOUND' })

    await cutOff(page)
    expect(await auth.call('checkRole', 'holder')).toMatchObject({
      success: false,
      errorCode: 'NETWORK_ERROR',
    })
    expect((await auth.state()).roles).toEqual(['guest', 'holder'])
    await auth.call('logout')
    await auth.becomes({ roles: null })
  })
})

test('the refusal explains a call', async () => {
  const { page } = await newBrowser()
  await enter(page, app('role=council'))
  await shows(page, 'you need one of these')
  expect(await page.getByRole('listitem').locator('p').allInnerTexts()).toEqual([
    "Pass this contract's check on Base",
    'Have at least 100 COIN staked on Base',
    "and pass this contract's check, with at least 250000000000000000000, on Base",
  ])
  await audit(page, CARD, 'call')
})

test('the refusal lists every way in, and leads through a fresh proof and a merge', async () => {
  const { page, wallet } = await newBrowser()
  const holder = newAccount()
  await hold(holder)
  await signInByApi(server, holder, { domain: new URL(fixture).host })
  await enter(page, app('role=guest'))
  await shows(page, 'you need one of these')
  expect(await page.getByRole('listitem').locator('p').allInnerTexts()).toEqual([
    'Hold Mint Pass on Base',
    'Hold at least 1000 of this token on Base',
    'and be on <b>the guest list</b>',
  ])
  await audit(page, CARD, 'refusal')

  server.makeSignInsOld()
  await button(page, 'Add another wallet').click()
  await button(page, 'Confirm with wallet').click()
  await shows(page, 'the account that you want to add')
  await wallet.switchAccount(holder)
  await button(page, 'Link this wallet').waitFor()
  await audit(page, CARD, 'adding')
  await button(page, 'Link this wallet').click()
  await button(page, 'Move it here').click()
  await shows(page, 'The secret')
  await outlastAutoPrompt(page)
  expect([await inContext(page, 'status'), wallet.prompts.length]).toEqual(['AUTHENTICATED', 3])
})

test('a role that comes while another wallet is connected does not cost the session', async () => {
  const { page, wallet } = await newBrowser()
  const first = wallet.account
  await enter(page, app('role=holder'))
  await button(page, 'Add another wallet').click()
  await shows(page, 'the account that you want to add')
  await wallet.switchAccount()
  await button(page, 'Link this wallet').waitFor()
  await hold(first)
  await returnTo(page)
  await shows(page, 'The secret')
  await outlastAutoPrompt(page)
  expect([await inContext(page, 'status'), wallet.prompts.length]).toEqual(['AUTHENTICATED', 1])
})

test("an app's own refusal shows, and a role that does not exist lets nobody in", async () => {
  const { page } = await newBrowser()
  await enter(page, app('role=holder&ownRefusal'))
  await shows(page, 'Not for you')
  const warning = page.waitForEvent('console', (message) => message.text().includes('no role "holdr"'))
  await page.goto(app('role=holdr'))
  await shows(page, 'not set up correctly')
  await warning
  expect(await secretRenders(page)).toBe(0)
})

test.each([
  [1, /^(?!.*One moment).*The secret/s],
  [0, /^(?!.*The secret)/s],
])(
  'a page that the server rendered for a holder of %i shows the right thing from the start',
  async (count, right) => {
    const { page, context, wallet } = await newBrowser()
    const settled = count ? 'The secret' : 'You do not have access'
    await hold(wallet, count)
    await enter(page, app('role=holder&cookie&ssr'))
    await shows(page, settled)
    const session = await server.auth.getSession(await cookieHeaders(context))
    await page.addInitScript((value) => Object.assign(window, { initialSession: value }), session)
    await page.reload()
    await eventually(() => inContext(page, 'user')).not.toBeNull()
    await shows(page, settled)
    for (const text of await page.evaluate(() => window.shown)) expect(text).toMatch(right)
  },
)

describe('the built-in page', () => {
  test('says what REQUIRED_ROLE needs, tells an outage from a refusal, and lets a buyer in', async () => {
    const site = await startSite({ roles, settings: { ...settings, REQUIRED_ROLE: 'guest' } })
    const { page, wallet } = await newBrowser()
    rpc.fault = dropConnection
    await enter(page, site.url)
    expect(await alertText(page)).toMatch(/Try again shortly/)
    rpc.reset()
    site.clock.advance(60)
    await button(page, 'Sign in').click()
    await shows(page, 'You need to hold Mint Pass on Base')
    await audit(page, '.siwegate-card', 'required')

    await hold(wallet)
    site.clock.advance(TTL_SECONDS)
    await button(page, 'Try again').click()
    await reaches(page, 'AUTHENTICATED')
  })

  test("adds a wallet for a visitor who comes from the gate's refusal, and leads back", async () => {
    const site = await startSite({ roles, settings })
    const { page, wallet } = await newBrowser()
    const holder = newAccount()
    await hold(holder)
    await signInOnCard(page, site.url)
    // The gate's own URL stands for the app behind the proxy.
    const path = '/auth/gate/holder'
    await page.setExtraHTTPHeaders({
      'x-forwarded-proto': 'http',
      'x-forwarded-host': new URL(site.url).host,
      'x-forwarded-uri': path,
    })
    expect((await page.goto(site.url + path)).status()).toBe(403)
    await page.getByRole('link', { name: 'Add another wallet' }).click()
    await shows(page, 'the account that you want to add')
    await wallet.switchAccount(holder)
    const answer = page.waitForResponse(site.url + path)
    await button(page, 'Link this wallet').click()
    expect((await answer).status()).toBe(200)
  })
})
