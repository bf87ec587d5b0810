import { devices } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { startStandIns } from '../support/oauth-stand-ins.js'
import { audit } from './support/audit.js'
import {
  addMethod,
  alertText,
  button,
  connect,
  eventually,
  newBrowser,
  reaches,
  signInOnCard,
} from './support/browser.js'
import { askForCode, codeField, enterCode, listedMethods, newEmail, outbox } from './support/email.js'
import { startIssuer } from './support/oidc.js'
import { startProductionSite, startSite } from './support/site.js'
import { claimsOf, outlastAutoPrompt, returnTo, savedToken, statusOf } from './support/tab.js'

const PHONE = { ...devices['Pixel 7'], deviceScaleFactor: 1, viewport: { width: 360, height: 640 } }

const [providers, issuer] = [await startStandIns(), await startIssuer()]
const sixProviders = Object.fromEntries(
  Object.entries(providers.settings).filter(([name]) => !/DISCORD|APPLE/.test(name)),
)
const server = await startSite({
  mailer: outbox,
  settings: { ...sixProviders, ...issuer.settings, APP_NAME: 'Mint' },
})
issuer.allow(server.url)
const production = await startProductionSite()

const buttons = (page) =>
  page
    .locator('main')
    .getByRole('button')
    .evaluateAll((all) => all.map((one) => one.ariaLabel ?? one.textContent))
const focused = (page) => page.evaluate(() => document.activeElement.textContent)
const links = (page) =>
  page.getByRole('link').evaluateAll((all) => Object.fromEntries(all.map((one) => [one.ariaLabel, one.href])))

describe('with no wallet', () => {
  test('a desktop is offered wallets to install, on the card and in the dialog', async () => {
    const { page } = await newBrowser({ withWallet: false })
    await page.goto(production.url)
    await eventually(() => links(page)).toMatchObject({ 'Install MetaMask': 'https://metamask.io/download' })
    // With no WalletConnect, the dialog has only these again.
    expect(await buttons(page)).toEqual(['Connect Wallet'])
    expect(await button(page, 'Connect Wallet').getAttribute('data-look')).toBe('quiet')
    await audit(page, 'main', 'no-wallet')
    await connect(page, { wallet: 'MetaMask' })
    await page.getByRole('dialog').locator('a[href="https://metamask.io/download"]').waitFor()
  })

  test("a phone gets links that open this very page in the wallets' browsers", async () => {
    const { page } = await newBrowser({ ...PHONE, withWallet: false, standIns: /^https:\/\/go\.cb-w\.com\// })
    const url = `${production.url}/?from=a&b=c`
    const encoded = encodeURIComponent(url)
    await page.goto(`${url}#private`)
    await eventually(() => links(page)).toEqual({
      'Open in MetaMask': `https://link.metamask.io/dapp/localhost:${production.port}/?from=a&b=c`,
      'Open in Coinbase': `https://go.cb-w.com/dapp?cb_url=${encoded}`,
      'Open in Trust': `https://link.trustwallet.com/open_url?coin_id=60&url=${encoded}`,
      'Open in Phantom': `https://phantom.app/ul/browse/${encoded}?ref=${encodeURIComponent(production.url)}`,
    })

    await button(page, 'Connect Wallet').click()
    await page.getByRole('dialog').getByText('Phantom').waitFor()
    expect(await page.getByText('Browser Wallet').count()).toBe(0)
    await page.getByRole('dialog').getByRole('button', { name: 'Coinbase' }).click()
    await page.waitForURL(`https://go.cb-w.com/dapp?cb_url=${encoded}`)
  })

  test('one that only sets window.ethereum, and late, is listed and signs in', async () => {
    const { page } = await newBrowser(PHONE)
    await page.addInitScript(() =>
      window.addEventListener('eip6963:announceProvider', (event) => event.stopImmediatePropagation(), true),
    )
    await page.goto(production.url)
    await page.getByText('No wallet was found').waitFor()
    await page.evaluate(() => {
      window.ethereum = window.testProvider
      window.dispatchEvent(new Event('ethereum#initialized'))
    })
    await button(page, 'Browser Wallet').click()
    await reaches(page, 'AUTHENTICATED')
  })
})

describe('giving up on adding a wallet', () => {
  test('after switching accounts keeps the session and prompts nobody, at a reload too', async () => {
    const { page, wallet } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    await addMethod(page, 'Add wallet')
    await page.getByText('the account that you want to add').waitFor()
    await wallet.switchAccount()
    await button(page, 'Link this wallet').waitFor()
    await button(page, 'Cancel').click()
    await eventually(() => focused(page)).toBe('Add a method')
    await button(page, 'Test Wallet').waitFor()
    expect(new Set((await page.locator('body').innerText()).match(/0x\S+/g)).size).toBe(1)
    await audit(page, 'main', 'add-cancelled')
    for (const next of [() => page.reload(), () => wallet.switchAccount()]) {
      await button(page, 'Add a method').waitFor()
      await outlastAutoPrompt(page)
      expect([await savedToken(page), wallet.prompts.length]).toEqual([token, 1])
      expect(await button(page, 'Link this wallet').count()).toBe(0)
      await next()
    }
    // Any other wallet still ends it.
    await server.isRevoked(token)
  })

  test('with no wallet connected keeps the session', async () => {
    const { page } = await newBrowser()
    const token = await signInOnCard(page, server.url)
    await addMethod(page, 'Add wallet')
    await button(page, 'Disconnect it').click()
    await button(page, 'Choose a wallet').waitFor()
    await button(page, 'Cancel').click()
    await button(page, 'Add a method').waitFor()
    await outlastAutoPrompt(page)
    expect([await statusOf(page), await savedToken(page)]).toEqual(['AUTHENTICATED', token])
  })
})

test('six providers share a row, and denied consent shows at the top of a small screen', async () => {
  const { page } = await newBrowser(PHONE)
  await page.goto(server.url)
  await button(page, 'Continue with GitHub').waitFor()
  const tops = await page
    .locator('[data-provider]:not([data-provider=OIDC]) svg')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top))
  expect([tops.length, new Set(tops).size]).toEqual([6, 1])

  await button(page, 'Continue with single sign-on').click()
  await button(page, 'Deny').click()
  expect(await alertText(page)).toMatch(/consent/)
  expect((await page.getByRole('alert').boundingBox()).y).toBeLessThan(240)
  expect(await page.evaluate(() => window.scrollY)).toBe(0)
})

test("a long list of wallets folds, and the code's field is above a phone's keyboard", async () => {
  const { page } = await newBrowser(PHONE)
  await page.addInitScript(() =>
    addEventListener('eip6963:requestProvider', () => {
      for (const name of ['Ash', 'Birch', 'Cedar', 'Elm']) {
        const icon = `data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'><circle r='99' fill='tan'/></svg>`
        const detail = { info: { uuid: name, name, rdns: name, icon }, provider: { ...window.testProvider } }
        dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
      }
    }),
  )
  const rows = page.locator('[data-look=option]')
  await page.goto(server.url)
  await button(page, 'Show all 6 wallets').waitFor()
  const bottom = (locator) => locator.boundingBox().then(({ y, height }) => y + height)
  expect(await rows.count()).toBe(4)
  expect(await bottom(page.getByLabel('Email address'))).toBeLessThan(PHONE.viewport.height)
  await audit(page, 'main', 'folded')

  await page.setViewportSize(PHONE.viewport)
  await button(page, 'Show all 6 wallets').press('Enter')
  await eventually(() => rows.count()).toBe(6)
  expect(await focused(page)).toBe(await rows.nth(3).textContent())
  await askForCode(page, newEmail())
  await codeField(page).waitFor()
  expect(await bottom(codeField(page))).toBeLessThan(PHONE.viewport.height / 2)
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(PHONE.viewport.height)
})

test('a session that the visitor did not end says why, and a disabled user is not asked to try again', async () => {
  const { page, wallet } = await newBrowser()
  const says = (why) => page.getByRole('status').getByText(why).waitFor()
  await signInOnCard(page, server.url)
  await button(page, 'Log out').click()
  await button(page, 'Sign in').waitFor()
  expect(await page.locator('main').innerText()).not.toMatch(/logged out|session/)

  await button(page, 'Sign in').click()
  await button(page, 'Add a method').waitFor()
  const answer = wallet.hold('personal_sign')
  await wallet.switchAccount()
  await page.getByRole('heading', { name: 'Confirm in Test Wallet' }).waitFor()
  await says('your wallet switched accounts')
  await says(wallet.account.address.slice(-4))
  await audit(page, 'main', 'switched')
  answer()
  await button(page, 'Add a method').waitFor()

  await wallet.lock()
  await says('your wallet was locked or disconnected')
  await page.getByText('Last used').waitFor()
  await audit(page, 'main', 'locked')
  await button(page, 'Test Wallet').click()
  await button(page, 'Add a method').waitFor()

  const { userId } = claimsOf(await savedToken(page))
  await server.db((db) => db.updateTable('users').set({ disabled_at: 1 }).where('id', '=', userId).execute())
  wallet.signingError = { code: 4001 }
  await returnTo(page)
  await says('because this account is disabled')
  await reaches(page, 'REJECTED')
  wallet.signingError = null
  await button(page, 'Sign in').click()
  await page.getByRole('heading', { name: 'You cannot sign in' }).waitFor()
  expect(await alertText(page)).toMatch('This account is disabled. Ask the owner')
  expect(await buttons(page)).toEqual(['Back', 'Choose another way'])
  await audit(page, 'main', 'disabled')
})

test('eight providers take two rows', async () => {
  const { page } = await newBrowser(PHONE)
  await page.goto((await startSite({ settings: providers.settings })).url)
  await button(page, 'Continue with Apple').waitFor()
  const tops = await page
    .locator('[data-provider]')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top))
  expect(tops.map((top) => tops.indexOf(top))).toEqual([0, 0, 0, 0, 4, 4, 4, 4])
})

test('a missing RPC is put in plain words, and its setting is named in the console', async () => {
  const { page, wallet } = await newBrowser()
  const logged = []
  page.on('console', (message) => logged.push(message.text()))
  wallet.account = { address: wallet.account.address, signMessage: async () => `0x${'ab'.repeat(200)}` }
  await page.goto(server.url)
  await button(page, 'Test Wallet').click()
  expect(await alertText(page)).toMatch('cannot check smart wallets')
  expect(await page.locator('body').innerText()).not.toMatch(/RPC|setting/)
  expect(await buttons(page)).toEqual(['Back', 'Choose another way'])
  await eventually(() => logged.join()).toMatch('WEB3_RPC_1')
})

test('the code step outlasts a reload, for signing in and for linking, until it is left', async () => {
  const { page, countCalls } = await newBrowser({ withWallet: false })
  await page.goto(server.url)
  await askForCode(page, newEmail())
  await button(page, 'Change email').click()
  await page.reload()

  await askForCode(page, newEmail())
  await codeField(page).waitFor()
  await page.reload()
  await enterCode(page)
  await addMethod(page, 'Add email')
  await askForCode(page, newEmail())
  await codeField(page).waitFor()
  await page.reload()
  await enterCode(page)
  await eventually(() => listedMethods(page)).toEqual(['EMAIL', 'EMAIL'])
  expect([countCalls('sendEmailVerificationCode'), await page.evaluate(() => sessionStorage.length)]).toEqual(
    [3, 0],
  )
})

test('nothing moves while a wallet is awaited, and Cancel goes back without blame', async () => {
  const { page, wallet } = await newBrowser()
  const boxes = (...all) => Promise.all(all.map((locator) => locator.boundingBox()))
  const card = page.locator('[data-step]')
  wallet.hold('personal_sign')
  await page.goto(server.url)
  await button(page, 'Continue with GitHub').waitFor()
  await button(page, 'Test Wallet').waitFor()
  const before = await card.boundingBox()
  await button(page, 'Test Wallet').click()
  await eventually(() => wallet.prompts.length).toBe(1)
  const parts = [card, page.getByRole('heading'), button(page, 'Sign in'), button(page, 'Cancel')]
  const waiting = await boxes(...parts)
  await page.getByRole('button', { name: 'Sign in', disabled: false }).waitFor()
  expect([waiting[0].y, await boxes(...parts)]).toEqual([before.y, waiting])
  expect(waiting[0].height).toBeLessThan(before.height - 100)
  expect(await card.getByRole('status').innerText()).toContain(wallet.account.address.slice(-4))
  await audit(page, 'main', 'confirm')

  await button(page, 'Cancel').click()
  await page.getByRole('heading', { name: 'Sign in to Mint' }).waitFor()
  expect(await page.locator('body').innerText()).not.toMatch(/declined/)
})

test.each([
  ['the card', (page) => button(page, 'Test Wallet').click()],
  ['RainbowKit', (page) => connect(page)],
])('a declined switch of network is said, and can be tried again, through %s', async (_, choose) => {
  const { page, wallet } = await newBrowser()
  Object.assign(wallet, { chainId: 56, switchingError: { code: 4001, message: 'No.' } })
  await page.goto(server.url)
  await choose(page)
  await button(page, 'Switch to Ethereum').click()
  expect(await alertText(page)).toMatch('network was not changed')
  const { chains } = await server.call('{ authConfig { chains } }')
  expect([await button(page, /^Switch to/).count(), chains.length > 2]).toEqual([chains.length, true])
  expect(await page.locator('[data-mood=busy], [role=dialog]').count()).toBe(0)

  wallet.switchingError = null
  await button(page, 'Switch to Ethereum').click()
  await reaches(page, 'AUTHENTICATED')
})

test("the wait for a multisig's owners is a step of its own, and outlasts a reload", async () => {
  const { page, wallet } = await newBrowser()
  const notYet = { success: false, errorCode: 'INVALID_SIGNATURE', error: 'Not approved.' }
  await page.route('**/graphql', (route) =>
    route.request().postData().includes('authenticateWithSiwe')
      ? route.fulfill({ json: { data: { authenticateWithSiwe: notYet } } })
      : route.continue(),
  )
  wallet.account = { address: wallet.account.address, signMessage: async () => '0x' }
  await page.goto(server.url)
  await button(page, 'Test Wallet').click()
  await page.getByText(/other owners/).waitFor()
  await page.reload()
  await page.getByText(/other owners/).waitFor()
  expect([await buttons(page), wallet.prompts.length]).toEqual([['Back', 'Cancel'], 1])
})

test('a reload during an outage does not look like a logout, and every way in is there as soon as it is over', async () => {
  const { page } = await newBrowser()
  await signInOnCard(page, server.url)
  // A refusal that names a long wait stands for the pause that grows during a long outage.
  const errors = [{ message: 'Busy.', extensions: { code: 'SERVICE_UNAVAILABLE', retryAfterSeconds: 600 } }]
  await page.route('**/graphql', (route) => route.fulfill({ json: { errors } }))
  await page.reload()
  expect(await alertText(page)).toMatch('Your session is kept')
  expect(await buttons(page)).toEqual(['Try again', 'Log out'])
  expect(await page.getByRole('heading').innerText()).not.toMatch(/Sign in/)

  await button(page, 'Log out').click()
  await button(page, 'Try again now').waitFor()
  await audit(page, 'main', 'outage-signed-out')
  await page.unrouteAll()
  await button(page, 'Try again now').click()
  await page.getByRole('heading', { name: 'Sign in to Mint' }).waitFor()
  expect(await buttons(page)).toEqual(expect.arrayContaining(['Email me a code', 'Continue with GitHub']))
})

test('the account has one way to add, Log out in sight, one spelling, and a deletion that is named and confirmed', async () => {
  const { page, wallet } = await newBrowser({ ...PHONE, permissions: ['clipboard-read', 'clipboard-write'] })
  const { address } = wallet.account
  const short = `${address.slice(0, 6)}…${address.slice(-4)}`
  await page.route('**/graphql', async (route) => {
    const json = await (await route.fetch()).json()
    if (json.data?.me) json.data.me.ensName = 'ada.eth'
    await route.fulfill({ json })
  })
  await page.goto(server.url)
  await button(page, 'Test Wallet').click()
  await page.locator('[data-method]').getByText('ada.eth').waitFor()
  expect((await buttons(page)).filter((name) => name.startsWith('Add'))).toEqual(['Add a method'])
  expect((await button(page, 'Log out').boundingBox()).y).toBeLessThan(320)
  expect(new Set((await page.locator('body').innerText()).match(/0x\S+/g))).toEqual(new Set([short]))
  await button(page, `Copy ${short}`).first().click()
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(address)

  await button(page, 'Delete account').click()
  expect(await page.getByRole('dialog', { name: 'Delete your Mint account' }).innerText()).toContain(short)
  await button(page, 'Yes, delete it').click()
  const done = page.getByRole('status').getByText('Your account has been deleted.')
  expect((await done.boundingBox()).y).toBeGreaterThanOrEqual(0)
})
