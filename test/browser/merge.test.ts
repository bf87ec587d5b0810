import { describe, expect, test } from 'vitest'
import { signInByEmail as openEmailAccount } from '../support/email.js'
import { newUser, ownerOf } from '../support/merge.js'
import { linkWallet, newWallet } from '../support/wallet.js'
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
import { coreIn } from './support/core.js'
import {
  askForCode,
  codeField,
  enterCode,
  listedMethods,
  newEmail,
  outbox,
  signInByEmail,
} from './support/email.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { startSite } from './support/site.js'
import { cutOff, outlastAutoPrompt, statusOf } from './support/tab.js'

const issuer = await startIssuer()
const server = await startSite({ mailer: outbox, settings: { ...issuer.settings, ACCOUNT_MERGE: 'on' } })
issuer.allow(server.url)

const [fixture, plain] = [await startFixtureApp(), await startPlainApp()]
const forApps = await startSite({
  mailer: outbox,
  settings: {
    ACCOUNT_MERGE: 'on',
    SESSION_COOKIE: 'on',
    WEB3_ALLOWED_SIWE_ORIGINS: `${fixture},${plain.origin}`,
  },
})
const endpoint = `${forApps.url}/graphql`
const fromApp = { domain: new URL(fixture).host }

const lists = (page, ...types) => eventually(() => listedMethods(page)).toEqual(types)
const dialog = (page) => page.getByRole('dialog', { name: 'End the other account?' })

/** A signed-in browser that is about to link another account's wallet. */
async function linkingTheirs(other, secondsSinceSignIn = 0) {
  const browser = await newBrowser()
  const { page, wallet } = browser
  const own = wallet.account
  await signInOnCard(page, server.url)
  await addMethod(page, 'Add wallet')
  await page.getByText('the account that you want to add').waitFor()
  server.clock.advance(secondsSinceSignIn)
  await wallet.switchAccount(other.wallet)
  return { ...browser, own, link: () => button(page, 'Link this wallet').click() }
}

describe('on the account page', () => {
  test('the dialog says what will end, Escape keeps both, and confirming needs no new signature', async () => {
    const other = await newUser(server)
    const { page, wallet, link } = await linkingTheirs(other)
    await link()
    expect(await dialog(page).innerText()).toMatch(
      new RegExp(`${other.wallet.address.slice(-4)} is the only way .* that account ends`),
    )
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Keep both accounts')
    expect(await page.locator('[role=alert]').count()).toBe(0)
    await audit(page, 'dialog', 'merge')
    await page.keyboard.press('Escape')
    await dialog(page).waitFor({ state: 'detached' })
    expect(await ownerOf(server, other.address)).toBe(other.id)

    await link()
    await button(page, 'Move it here').click()
    await lists(page, 'WEB3_WALLET', 'WEB3_WALLET')
    expect([await page.getByRole('alert').count(), wallet.prompts.length]).toEqual([0, 3])
    await server.isRevoked(other.token)
    await page.reload()
    await outlastAutoPrompt(page)
    await lists(page, 'WEB3_WALLET', 'WEB3_WALLET')
    expect([await statusOf(page), wallet.prompts.length]).toEqual(['AUTHENTICATED', 3])
  })

  test('an outage and a sign-in that has grown old do not cost the signature', async () => {
    const other = await newUser(server)
    const { page, wallet, own, link } = await linkingTheirs(other, 12 * 60)
    await link()
    await dialog(page).waitFor()

    await cutOff(page)
    await button(page, 'Move it here').click()
    expect(await dialog(page).getByRole('alert').innerText()).toMatch('cannot be reached')
    await page.unrouteAll()
    server.clock.advance(4 * 60)
    await button(page, 'Move it here').click()
    await page.getByText('Confirm it is you').waitFor()
    await wallet.switchAccount(own)
    await button(page, 'Confirm with wallet').click()
    await lists(page, 'WEB3_WALLET', 'WEB3_WALLET')
    expect(wallet.prompts).toHaveLength(3)
  })

  test('an account that has gained a method is not merged, and then no longer offered', async () => {
    const other = await newUser(server)
    const { page, link } = await linkingTheirs(other)
    await link()
    await dialog(page).waitFor()
    await linkWallet(server, other.token, newWallet())
    await button(page, 'Move it here').click()
    expect(await dialog(page).getByRole('alert').innerText()).toMatch('other ways in')
    expect(await dialog(page).getByRole('button').allInnerTexts()).toEqual(['Close'])
    await button(page, 'Close').click()

    const answered = page.waitForResponse((response) => response.request().postData()?.includes('linkWallet'))
    await link()
    await answered
    expect(await alertText(page)).toMatch('other ways in')
    expect(await page.getByRole('dialog').count()).toBe(0)
  })

  test('an email address takes one code, and a provider one trip', async () => {
    const email = newEmail()
    await openEmailAccount(server, outbox, email)
    const { page } = await newBrowser()
    await page.goto(server.url)
    await button(page, /^Continue with/).click()
    await consentAs(page, 'grace')
    await button(page, 'Log out').click()
    await connect(page)

    await addMethod(page, 'Add email')
    await askForCode(page, email)
    await enterCode(page)
    expect(await dialog(page).innerText()).toContain(email)
    expect(await page.locator('[role=alert], [aria-invalid=true]').count()).toBe(0)
    await button(page, 'Move it here').click()
    await lists(page, 'WEB3_WALLET', 'EMAIL')
    await codeField(page).waitFor({ state: 'detached' })

    await button(page, 'Add a method').click()
    await page.locator('[data-provider=OIDC]').click()
    await consentAs(page, 'grace')
    expect(await dialog(page).innerText()).toContain('grace')
    await button(page, 'Move it here').click()
    await lists(page, 'WEB3_WALLET', 'EMAIL', 'OIDC')
    expect(await page.getByRole('alert').count()).toBe(0)
  })
})

test('ConnectWallet and EmailForm on one page each ask once, for their own link', async () => {
  const [other, email] = [await newUser(forApps, fromApp), newEmail()]
  await openEmailAccount(forApps, outbox, email)
  const { page, wallet } = await newBrowser()
  const identifiers = () =>
    page.evaluate(() => window.auth.user?.authMethods.map(({ identifier }) => identifier))
  await signInByEmail(page, `${fixture}/?endpoint=${endpoint}`)
  await page.goto(`${fixture}/?endpoint=${endpoint}&linkEmail`)
  await reaches(page, 'AUTHENTICATED')
  wallet.account = other.wallet
  await connect(page)
  await button(page, 'Link this wallet').click()
  await button(page, 'Keep both accounts').click()

  await askForCode(page, email)
  await enterCode(page)
  await dialog(page).getByText(email).waitFor()
  await button(page, 'Move it here').click()
  await codeField(page).waitFor({ state: 'detached' })
  await button(page, 'Link this wallet').click()
  await button(page, 'Move it here').click()
  await eventually(identifiers).toEqual([expect.any(String), email, other.address])
})

test.each(['bearer', 'cookie'])(
  'createBrowserAuth keeps the offer until it is answered, in %s mode',
  async (session) => {
    const other = await newUser(forApps, fromApp)
    const { page, wallet } = await newBrowser()
    const auth = coreIn(page, plain.origin, { endpoint, session })
    const own = wallet.account
    const mergeOffer = { type: 'WEB3_WALLET', identifier: other.address }
    async function link() {
      await auth.call('addWallet')
      await wallet.switchAccount(other.wallet)
      expect(await auth.call('linkWallet')).toMatchObject({ errorCode: 'IDENTITY_IN_USE', mergeOffer })
      expect(await auth.state()).toMatchObject({ mergeOffer })
    }

    await auth.signIn()
    for (const dropIt of ['declineMerge', 'logout']) {
      await link()
      await auth.call(dropIt)
      await wallet.switchAccount(own)
      await auth.call('signIn')
      await auth.becomes({ status: 'AUTHENTICATED', mergeOffer: null })
      expect(await auth.call('confirmMerge')).toMatchObject({ errorCode: 'INVALID_INPUT' })
    }
    expect(await ownerOf(forApps, other.address)).toBe(other.id)

    await link()
    const twice = await page.evaluate(() =>
      Promise.all([window.auth.confirmMerge(), window.auth.confirmMerge()]),
    )
    expect(twice).toMatchObject([{ success: true }, { success: true }])
    await auth.becomes({
      status: 'AUTHENTICATED',
      mergeOffer: null,
      addingWallet: false,
      user: { authMethods: [{}, mergeOffer] },
    })
    await forApps.isRevoked(other.token)
  },
)
