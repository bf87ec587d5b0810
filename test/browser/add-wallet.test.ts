import { expect, test } from 'vitest'
import { freePort } from '../support/wait.js'
import { audit } from './support/audit.js'
import { button, connect, eventually, newBrowser, reaches } from './support/browser.js'
import { listedMethods } from './support/email.js'
import { startPlainApp } from './support/fixture-app.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { startSite } from './support/site.js'
import { outlastAutoPrompt } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const [{ origin }, issuer, port] = [await startPlainApp(), await startIssuer(), await freePort()]
const server = await startSite({
  port,
  settings: {
    ...issuer.settings,
    WEB3_ALLOWED_SIWE_ORIGINS: `http://localhost:${port},${origin}`,
    SESSION_COOKIE: 'on',
    LOGOUT_ON_DISCONNECT: 'off',
  },
})
issuer.allow(server.url)

const app = `${origin}/?tab=2`
const link = `${server.url}/?add=wallet&return_to=${encodeURIComponent(app)}`

/** Who the gate takes this browser for. */
const userOf = async ({ request }) => (await request.get(`${server.url}/auth/check`)).headers()['x-auth-user']

/** A visitor who has signed in with a wallet, and is now in the app. */
async function inTheApp() {
  const browser = await newBrowser()
  await browser.page.goto(`${server.url}/?return_to=${encodeURIComponent(app)}`)
  await button(browser.page, 'Test Wallet').click()
  await browser.page.waitForURL(app)
  const user = await userOf(browser.page)
  expect(user).toMatch(/^\d+$/)
  return { ...browser, user }
}

async function hasMethods(page, ...types) {
  await page.goto(server.url)
  await eventually(() => listedMethods(page)).toEqual(types)
}

test('the link opens the step, which outlasts a switch and a reload, names the address and returns', async () => {
  const { page, wallet, user } = await inTheApp()
  await page.goto(link)
  await button(page, 'Disconnect it').waitFor()
  await audit(page, 'main', 'add-wallet')
  await wallet.switchAccount()
  await button(page, 'Link this wallet').waitFor()
  await page.reload()

  const answer = wallet.hold('personal_sign')
  await button(page, 'Link this wallet').click()
  await page.getByText(`${wallet.account.address.slice(-4)} Confirm in your wallet`).waitFor()
  await audit(page, 'main', 'add-wallet-confirm')
  answer()
  await page.waitForURL(app)
  await hasMethods(page, 'WEB3_WALLET', 'WEB3_WALLET')
  expect([await userOf(page), wallet.prompts.length]).toEqual([user, 2])
})

test('a wallet that was switched beforehand costs no session, and neither does Cancel', async () => {
  const { page, wallet, user } = await inTheApp()
  await wallet.switchAccount()
  await page.goto(link)
  await button(page, 'Link this wallet').waitFor()
  await button(page, 'Cancel').click()
  await page.waitForURL(app)
  await hasMethods(page, 'WEB3_WALLET')
  await outlastAutoPrompt(page)
  expect([await userOf(page), wallet.prompts.length]).toEqual([user, 1])
})

test("a logout on the gate's page is blamed on nobody, and its link alone ends no session", async () => {
  const { page, wallet, user } = await inTheApp()
  const landing = `${server.url}/?logged_out=1`
  await page.goto(landing)
  await reaches(page, 'AUTHENTICATED')
  expect(await userOf(page)).toBe(user)

  await page.goto(app)
  await page.setContent(
    `<form method="post" action="${server.url}/auth/gate-logout"><button>Log out</button>`,
  )
  await button(page, 'Log out').click()
  await page.waitForURL(landing)
  await button(page, 'Sign in').waitFor()
  await outlastAutoPrompt(page)
  expect(await page.locator('main').innerText()).not.toMatch(/logged out|session/)
  await audit(page, 'main', 'logged-out')

  await button(page, 'Sign in').click()
  await button(page, 'Add a method').waitFor()
  await wallet.switchAccount()
  await page.getByText('your wallet switched accounts').waitFor()
})

test('a user with no wallet signs in, confirms at their provider and adds a first one', async () => {
  const { page } = await newBrowser()
  await page.goto(`${server.url}/?add=wallet`)
  await button(page, 'Continue with single sign-on').click()
  await consentAs(page, 'ada')
  await button(page, 'Choose a wallet').waitFor()
  await audit(page, 'main', 'add-first-wallet')

  server.makeSignInsOld()
  await page.reload()
  await button(page, 'Confirm with single sign-on').click()
  await consentAs(page, 'ada')
  await connect(page, { opener: 'Choose a wallet' })
  await button(page, 'Link this wallet').click()
  await page.waitForURL(`${server.url}/`)
  await eventually(() => listedMethods(page)).toEqual(['OIDC', 'WEB3_WALLET'])
})

test('with LOGOUT_ON_DISCONNECT off a locked wallet keeps its session, and can be connected for a fresh proof', async () => {
  const { page, wallet, user } = await inTheApp()
  await page.goto(server.url)
  await button(page, 'Ethereum').waitFor()
  // The bar shows last visit's wallet before wagmi has reconnected, and until then wagmi hears no event.
  await eventually(() => wallet.lock().then(() => button(page, 'Connect Wallet').count())).toBe(1)
  await reaches(page, 'AUTHENTICATED')

  server.clock.advance(2 * 86_400)
  await page.goto(link)
  const choose = page.getByRole('dialog').getByRole('button', { name: 'Choose a wallet' })
  await choose.waitFor()
  await audit(page, 'dialog', 'add-wallet-fresh-proof')
  const own = wallet.account
  wallet.account = newAccount()
  await choose.click()
  await page.locator('[data-rk]').getByRole('button', { name: 'Test Wallet' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Disconnect' }).click()
  wallet.account = own
  await choose.click()
  await page.locator('[data-rk]').getByRole('button', { name: 'Test Wallet' }).click()
  await button(page, 'Confirm with wallet').click()
  await page.locator('dialog').waitFor({ state: 'detached' })
  await wallet.switchAccount()
  await button(page, 'Link this wallet').click()
  await page.waitForURL(app)
  expect([await userOf(page), wallet.prompts.length]).toEqual([user, 3])
})
