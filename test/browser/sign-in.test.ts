import { describe, expect, test } from 'vitest'
import { alertText, button, connect, eventually, newBrowser, reaches } from './support/browser.js'
import { askForCode, enterCode, newEmail, outbox } from './support/email.js'
import { startFixtureApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { claimsOf, outlastAutoPrompt, savedToken } from './support/tab.js'

const origin = await startFixtureApp()
const server = await startSite({
  mailer: outbox,
  settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin, APP_NAME: 'Mint' },
})
const app = (options = '') => `${origin}/?endpoint=${server.url}/graphql&signIn&${options}`

describe('inline, with wagmi alone', () => {
  test('one tap signs in, through a step that names the wallet and hides the other ways', async () => {
    const { page, wallet } = await newBrowser()
    const answer = wallet.hold('personal_sign')
    await page.goto(app('manual'))
    await button(page, 'Test Wallet').click()
    await page.getByRole('heading', { name: 'Confirm in Test Wallet' }).waitFor()
    expect(await page.getByLabel('Email address').count()).toBe(0)
    answer()
    await page.getByRole('heading', { name: 'You are signed in' }).waitFor()
    expect(claimsOf(await savedToken(page)).web3_wallet).toBe(wallet.address)
    expect(wallet.windows).toEqual(['eth_requestAccounts', 'personal_sign'])
  })

  test('the wallet that was used last comes first', async () => {
    const { page } = await newBrowser()
    const wallets = () => page.locator('[data-look=option] bdi').allInnerTexts()
    await page.goto(app('devWallet'))
    await eventually(async () => (await wallets()).length).toBe(2)
    const [first, second] = await wallets()
    await button(page, second).click()
    await reaches(page, 'AUTHENTICATED')
    await page.evaluate(() => window.auth.logout())
    await button(page, 'Disconnect').click()
    await eventually(wallets).toEqual([second, first])
    await page.reload()
    await eventually(wallets).toEqual([second, first])
  })

  test('a locked wallet is reconnected to its saved session with no signature, or says why not', async () => {
    const { page, wallet } = await newBrowser()
    await page.goto(app())
    await button(page, 'Test Wallet').click()
    await reaches(page, 'AUTHENTICATED')
    await page.goto(`${origin}/api/echo`)
    await wallet.lock()
    await page.goto(app())
    await page.getByText('Unlock or connect your wallet').waitFor()

    wallet.connectingError = { code: -32002 }
    await button(page, 'Test Wallet').click()
    expect(await alertText(page)).toMatch('Open the wallet')
    wallet.connectingError = null
    await button(page, 'Sign in').click()
    await reaches(page, 'AUTHENTICATED')
    expect(wallet.prompts).toHaveLength(1)
  })

  test('texts and errors can be replaced, and the layout is mirrored right-to-left', async () => {
    const { page, wallet } = await newBrowser({ viewport: { width: 320, height: 640 } })
    const middle = async (locator) => locator.boundingBox().then(({ x, width }) => x + width / 2)
    wallet.connectingError = { code: -32002 }
    await page.goto(app('arabic'))
    await page.getByRole('heading', { name: 'تسجيل الدخول إلى Mint' }).waitFor()
    expect(await middle(button(page, 'Test Wallet').locator('img'))).toBeGreaterThan(240)
    expect(await middle(button(page, 'Email me a code'))).toBeLessThan(80)

    await button(page, 'Test Wallet').click()
    expect(await alertText(page)).toBe('افتح محفظتك.')
    expect(await middle(button(page, 'رجوع'))).toBeGreaterThan(240)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
  })
})

describe('as a dialog', () => {
  const card = (page) => page.getByRole('dialog', { name: 'Sign in to Mint' })

  test('Escape closes it and hands the focus back, and a sign-in closes it too', async () => {
    const { page } = await newBrowser()
    await page.goto(app('dialog'))
    await button(page, 'Join').click()
    await card(page).waitFor()
    await page.keyboard.press('Escape')
    await card(page).waitFor({ state: 'detached' })
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Join')

    await button(page, 'Join').click()
    await askForCode(page, newEmail())
    await enterCode(page)
    await page.getByText('Members only').waitFor()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
  })

  test('by keyboard, a second Enter does not go back, the top stays put, and the opener gets the focus again', async () => {
    const { page, wallet } = await newBrowser()
    const focused = () => page.evaluate(() => document.activeElement.textContent)
    const top = async () => (await page.locator('dialog').boundingBox()).y
    const answer = wallet.hold('personal_sign')
    await page.goto(app('dialog'))
    await button(page, 'Join').press('Enter')
    await button(page, 'Test Wallet').focus()
    await page.getByLabel('Email address').waitFor()
    const before = await top()
    await page.keyboard.press('Enter')
    await eventually(() => wallet.prompts.length).toBe(1)
    await page.keyboard.press('Enter')
    expect([await focused(), await top()]).toEqual(['Confirm in Test Wallet', before])

    answer()
    await page.getByText('Members only').waitFor()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    expect(await focused()).toBe('Join')
  })

  test("RainbowKit's dialog can be used on top of it", async () => {
    const { page } = await newBrowser()
    await page.goto(app('dialog'))
    await button(page, 'Join').click()
    await button(page, 'Connect Wallet').click()
    await page
      .getByRole('dialog', { name: 'Connect a Wallet' })
      .getByRole('button', { name: 'Test Wallet' })
      .click()
    await page.getByText('Members only').waitFor()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
  })
})

test("ConnectWallet does not call a visitor's Cancel a refusal, and says why a session ended", async () => {
  const { page, wallet } = await newBrowser()
  const answer = wallet.hold('personal_sign')
  await page.goto(`${origin}/?endpoint=${server.url}/graphql`)
  await connect(page)
  await button(page, 'Cancel').click()
  await reaches(page, 'REJECTED')
  expect(await page.locator('body').innerText()).not.toMatch(/declined/)

  answer()
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
  await wallet.lock()
  await page.getByText('your wallet was locked or disconnected').waitFor()
})

describe('second thoughts', () => {
  test('a wallet that does not open is asked again, and nobody is said to have declined', async () => {
    const { page, wallet } = await newBrowser()
    const answer = wallet.hold('eth_requestAccounts')
    await page.goto(app('manual'))
    await button(page, 'Test Wallet').click()
    await button(page, 'Sign in').click()
    await eventually(() => wallet.windows).toEqual(['eth_requestAccounts', 'eth_requestAccounts'])
    expect(await page.getByText('You declined').count()).toBe(0)
    answer()
    await reaches(page, 'AUTHENTICATED')
  })

  test('a wallet that never answers ends the wait for its session, can be asked again, and may still come', async () => {
    const { page, wallet } = await newBrowser()
    await page.goto(app())
    await button(page, 'Test Wallet').click()
    await reaches(page, 'AUTHENTICATED')
    const [wake] = ['eth_accounts', 'eth_requestAccounts'].map((method) => wallet.hold(method))
    await page.reload()
    await page.getByText('Unlock or connect your wallet').waitFor()
    for (const windows of [3, 4]) {
      await button(page, 'Test Wallet').click()
      await eventually(() => wallet.windows).toHaveLength(windows)
      await outlastAutoPrompt(page)
      await outlastAutoPrompt(page)
      await button(page, 'Cancel').click()
    }
    wake()
    await reaches(page, 'AUTHENTICATED')
    expect(wallet.prompts).toHaveLength(1)
  })

  test('after Cancel, a late connection is not asked to sign', async () => {
    const { page, wallet } = await newBrowser()
    const answer = wallet.hold('eth_requestAccounts')
    await page.goto(app())
    await button(page, 'Test Wallet').click()
    await button(page, 'Cancel').click()
    answer()
    await button(page, 'Disconnect').waitFor()
    await outlastAutoPrompt(page)
    expect(wallet.prompts).toEqual([])
  })

  test('a wallet that leaves an unsupported network without a word is prompted at the next tap', async () => {
    const { page, wallet } = await newBrowser()
    wallet.chainId = 999
    await page.goto(app('dialog'))
    await button(page, 'Join').click()
    await button(page, 'Connect Wallet').click()
    await page.locator('[data-rk] [role=dialog]').getByRole('button', { name: 'Test Wallet' }).click()
    await page.getByRole('heading', { name: 'Wrong network' }).waitFor()
    await button(page, 'Back').click()
    wallet.chainId = 1
    await button(page, 'Sign in').click()
    await eventually(() => savedToken(page)).not.toBeNull()
  })

  test("the dialog is modal again once RainbowKit's has closed", async () => {
    const { page } = await newBrowser()
    const isModal = () => page.locator('dialog').evaluate((dialog) => dialog.matches(':modal'))
    await page.goto(app('dialog'))
    await button(page, 'Join').click()
    await button(page, 'Connect Wallet').click()
    await eventually(isModal).toBe(false)
    await page.locator('[data-rk] [role=dialog]').getByRole('button', { name: 'Close' }).click()
    await eventually(isModal).toBe(true)
  })
})
