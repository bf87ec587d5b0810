import type { Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { cleanUpLater } from '../support/clean-up.js'
import { WITH_PASSKEYS } from '../support/passkey.js'
import { startPostgres } from '../support/postgres.js'
import { audit } from './support/audit.js'
import { addAuthenticator } from './support/authenticator.js'
import { addMethod, alertText, button, eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { askForCode, enterCode, newEmail, outbox } from './support/email.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { startProductionSite, startSite } from './support/site.js'
import { statusOf } from './support/tab.js'

const SIGN_IN = 'Sign in with a passkey'
const COOKIES = { SESSION_COOKIE: 'on' }
const postgres = await startPostgres()
cleanUpLater(postgres.stop)
const onPostgres = (DATABASE_SCHEMA: string) => ({ DATABASE_URL: postgres.url, DATABASE_SCHEMA })

const rows = (page: Page) => page.locator('li[data-method="PASSKEY"]')
const walletRow = (page: Page) => page.locator('li[data-method="WEB3_WALLET"]')

async function withAuthenticator(options?) {
  const browser = await newBrowser(options)
  return { ...browser, device: await addAuthenticator(browser.page) }
}

async function signInAndAdd(page: Page, url: string) {
  await page.goto(url)
  await button(page, /^Test Wallet/).click()
  await addMethod(page, 'Add passkey')
  await rows(page).waitFor()
}

async function logOut(page: Page) {
  await button(page, 'Log out').click()
  await button(page, SIGN_IN).waitFor()
}

// In production there is no email, so no autofill signs the visitor in before the button can.
describe('the page', () => {
  test.each([
    ['Bearer tokens', 'SQLite', {}],
    ['Bearer tokens', 'PostgreSQL', onPostgres('bearer')],
    ['cookies', 'SQLite', COOKIES],
    ['cookies', 'PostgreSQL', { ...COOKIES, ...onPostgres('cookies') }],
  ])(
    'with %s on %s adds a passkey, signs in and confirms with it, and removes it',
    async (_, __, settings) => {
      const site = await startProductionSite({ settings: { ...WITH_PASSKEYS, ...settings } })
      const { page, device, wallet } = await withAuthenticator()
      await signInAndAdd(page, site.url)
      expect(await rows(page).innerText()).toMatch(/Passkey\s+Chrome, Linux/)
      const address = await walletRow(page).locator('bdi').innerText()
      const [{ isResidentCredential, userName }] = await device.passkeys()
      expect([isResidentCredential, userName]).toEqual([true, address])

      await logOut(page)
      const prompts = wallet.prompts.length
      await button(page, SIGN_IN).dblclick()
      await page.getByText('Signed in · Passkey').waitFor()
      expect((await device.requests()).map(({ kind }) => kind)).toEqual(['create', 'get'])
      await page.reload()
      expect(await page.locator('.siwegate-profile').innerText()).toContain(address)

      site.makeSignInsOld()
      await button(page, 'Remove Passkey (Chrome, Linux)').click()
      await button(page, 'Yes, remove it').click()
      await button(page, 'Confirm with passkey').click()
      // The passkey opened this session, which ends with it.
      await button(page, SIGN_IN).waitFor()
      expect(await device.requests()).toEqual([{ kind: 'get', allowed: 1, over: true }])
      await button(page, SIGN_IN).click()
      expect(await alertText(page)).toContain('This passkey belongs to no account here')
      expect(wallet.prompts).toHaveLength(prompts)
      await site.stop()
    },
  )

  test('closing the dialog is no error, a second passkey on one device is explained, and each screen passes axe', async () => {
    const site = await startProductionSite({ settings: WITH_PASSKEYS })
    const { page, device } = await withAuthenticator()
    await page.goto(site.url)
    await button(page, SIGN_IN).click()
    await page.getByText('No passkey yet?').waitFor()
    expect(await page.getByRole('alert').count()).toBe(0)
    await audit(page, '.siwegate-card', 'passkey-cancelled')

    await button(page, /^Test Wallet/).click()
    await device.agrees(false)
    await addMethod(page, 'Add passkey')
    await eventually(device.requests).toMatchObject([{}, { kind: 'create', over: true }])
    await device.agrees(true)
    await audit(page, 'main', 'passkey-add')
    expect(await page.getByRole('alert').count()).toBe(0)
    await button(page, 'Add passkey').click()
    await rows(page).waitFor()

    await addMethod(page, 'Add passkey')
    expect(await alertText(page)).toBe('This device already has a passkey for your account.')
    await audit(page, 'main', 'passkey-listed')
    site.makeSignInsOld()
    await button(page, 'Add passkey').click()
    await button(page, 'Confirm with passkey').waitFor()
    await audit(page, 'dialog[open]', 'passkey-confirm')
  })

  test('the email field offers passkeys, renews its challenge, and gives way to the button', async () => {
    const site = await startSite({ settings: { ...WITH_PASSKEYS, SIWE_NONCE_TTL_SECONDS: '60' } })
    const { page, device } = await withAuthenticator()
    const kinds = async () =>
      (await device.requests()).map(({ kind, over }) => (over ? `${kind} over` : kind))
    await page.clock.install()
    await signInAndAdd(page, site.url)
    await device.answers(false)
    await logOut(page)
    await page.reload()
    await eventually(kinds).toEqual(['conditional'])
    expect(await page.getByLabel('Email address').getAttribute('autocomplete')).toBe('email webauthn')
    await audit(page, '.siwegate-card', 'passkey-card')

    await page.clock.fastForward(35_000)
    await eventually(kinds).toEqual(['conditional over', 'conditional'])
    await device.answers(true)
    await button(page, SIGN_IN).click()
    await page.getByText('Signed in · Passkey').waitFor()
    expect(await kinds()).toEqual(['conditional over', 'conditional over', 'get over'])

    await button(page, 'Log out').click()
    await eventually(async () => (await kinds()).slice(3)).toEqual(['conditional over'])
    await reaches(page, 'AUTHENTICATED')
  })

  test('an account with no wallet goes by its email address, and not by its passkey', async () => {
    const site = await startSite({ mailer: outbox, settings: WITH_PASSKEYS })
    const [{ page }, email] = [await withAuthenticator({ withWallet: false }), newEmail()]
    await page.goto(site.url)
    await askForCode(page, email)
    await enterCode(page)
    await addMethod(page, 'Add passkey')
    await rows(page).waitFor()
    await button(page, 'Log out').click()
    await eventually(() => page.locator('.siwegate-profile').innerText()).toContain(
      `${email}\n\nSigned in · Passkey`,
    )
    await button(page, 'Delete account').click()
    await page.getByText(`This deletes the account of ${email} and logs`).waitFor()
  })

  test.each([
    ['NotReadableError', 'Your device could not use a passkey. Try again, or choose another way.'],
    ['SecurityError', 'Check PASSKEY_RP_ID: It failed.'],
  ])("the browser's %s is explained", async (name, text) => {
    const site = await startProductionSite({ settings: WITH_PASSKEYS })
    const { page } = await newBrowser()
    await page.addInitScript((name) => {
      navigator.credentials.get = () => Promise.reject(new DOMException('It failed.', name))
    }, name)
    await page.goto(site.url)
    await button(page, SIGN_IN).click()
    expect(await alertText(page)).toBe(text)
  })

  test.each([
    ['in a browser with no WebAuthn', WITH_PASSKEYS, 'localhost', 'delete window.PublicKeyCredential'],
    ['on a host that the RP ID does not cover', WITH_PASSKEYS, '127.0.0.1', ''],
    ['while passkeys are off', {}, 'localhost', ''],
  ])('%s nothing offers them', async (_, settings, host, script) => {
    const site = await startSite({ settings })
    const { page, countCalls } = await newBrowser()
    await page.addInitScript(script || '0')
    await page.goto(site.url.replace('localhost', host))
    expect(await page.getByLabel('Email address').getAttribute('autocomplete')).toBe('email')
    expect(await button(page, SIGN_IN).count()).toBe(0)
    await button(page, /^Test Wallet/).click()
    await button(page, 'Add a method').click()
    await button(page, 'Add email').waitFor()
    expect([await button(page, 'Add passkey').count(), countCalls('generatePasskeyChallenge')]).toEqual([
      0, 0,
    ])
    expect(await statusOf(page)).toBe('AUTHENTICATED')
  })
})

describe('in an app', async () => {
  const [origin, plain] = [await startFixtureApp(), await startPlainApp()]
  const site = await startSite({
    settings: { ...WITH_PASSKEYS, WEB3_ALLOWED_SIWE_ORIGINS: `${origin},${plain.origin}` },
  })
  const query = `signIn&${new URLSearchParams({ endpoint: `${site.url}/graphql` })}`

  test("the card's dialog leaves the page usable for a password manager's prompt", async () => {
    const { page, device } = await withAuthenticator()
    await device.answers(false)
    await page.goto(`${origin}/?${query}&dialog`)
    await button(page, 'Join').click()
    await page.locator('dialog:modal').getByRole('button', { name: SIGN_IN }).click()
    await page.locator('dialog[open]:not(:modal)').waitFor()
    await eventually(async () => (await device.requests()).at(-1)).toEqual({ kind: 'get', allowed: 0 })
    await page.keyboard.press('Escape')
    await eventually(async () => (await device.requests()).every(({ over }) => over)).toBe(true)
  })

  test.each([
    ['', 0],
    ['publickey-credentials-get', 1],
  ])('a frame with allow="%s" has %i buttons for them', async (allow, count) => {
    const { page } = await newBrowser()
    await page.goto(plain.origin)
    await page.setContent(`<iframe src="${origin}/?${query}" allow="${allow}"></iframe>`)
    const frame = page.frameLocator('iframe')
    await frame.getByLabel('Email address').waitFor()
    expect(await frame.getByRole('button', { name: SIGN_IN }).count()).toBe(count)
  })
})

describe.each(['bearer', 'cookie'])('the plain client on another origin, in %s mode', async (session) => {
  const { origin } = await startPlainApp()
  const site = await startSite({
    settings: { ...WITH_PASSKEYS, ...COOKIES, WEB3_ALLOWED_SIWE_ORIGINS: origin },
  })
  const options = { endpoint: `${site.url}/graphql`, session }

  test('adds a passkey, and signs in and confirms with it when there is no wallet', async () => {
    const { page, device } = await withAuthenticator()
    const core = coreIn(page, origin, options)
    const { web3Wallet } = await core.signIn()
    await core.becomes({ canUsePasskeys: true })
    expect(await core.call('linkPasskey')).toMatchObject({ success: true })
    await core.call('logout')

    await core.open({ provider: 'none' })
    await device.agrees(false)
    expect(await core.call('signInWithPasskey')).toMatchObject({ success: false, errorCode: 'CANCELLED' })
    await core.becomes({ status: 'REJECTED', error: null, signInMethod: 'passkey' })
    await device.agrees(true)
    expect(await core.call('autofillPasskey')).toMatchObject({ success: true, web3Wallet })
    await core.becomes({ walletAddress: web3Wallet, user: { authMethods: [{}, { type: 'PASSKEY' }] } })

    site.makeSignInsOld()
    expect((await core.call('deleteAccount')).errorCode).toBe('REAUTH_REQUIRED')
    expect((await core.call('confirmWithPasskey')).success).toBe(true)
    expect((await core.call('deleteAccount')).success).toBe(true)
  })

  test("cancel() closes the browser's dialog, and a signal or destroy() ends the autofill", async () => {
    const { page, device } = await withAuthenticator()
    const core = coreIn(page, origin, options)
    await core.signIn()
    await core.call('linkPasskey')
    await core.call('logout')
    await core.open()
    await device.answers(false)

    const asked = core.call('signInWithPasskey')
    await eventually(device.requests).toEqual([{ kind: 'get', allowed: 0 }])
    await core.call('cancel')
    expect((await asked).errorCode).toBe('CANCELLED')
    const offered = page.evaluate(() => {
      window.offer = new AbortController()
      return window.auth.autofillPasskey(window.offer.signal)
    })
    await eventually(device.requests).toMatchObject([{ over: true }, { kind: 'conditional' }])
    await page.evaluate(() => window.offer.abort())
    expect((await offered).errorCode).toBe('CANCELLED')
    await eventually(device.requests).toMatchObject([{ over: true }, { over: true }])

    const unsignalled = core.call('autofillPasskey')
    await eventually(device.requests).toHaveLength(3)
    await core.call('destroy')
    await eventually(async () => (await device.requests())[2].over).toBe(true)
    expect((await unsignalled).errorCode).toBe('CANCELLED')
  })

  test("a link does not join a fresh proof's dialog, and pass for done", async () => {
    const { page, device } = await withAuthenticator()
    const core = coreIn(page, origin, options)
    await core.signIn()
    const results = await page.evaluate(() =>
      Promise.all([window.auth.confirmWithPasskey(), window.auth.linkPasskey()]),
    )
    expect(results).toMatchObject([{ errorCode: 'CANCELLED' }, { success: true }])
    expect(await device.passkeys()).toHaveLength(1)
  })
})
