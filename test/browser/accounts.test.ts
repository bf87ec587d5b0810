import { describe, expect, test } from 'vitest'
import { newPerson, startStandIns } from '../support/oauth-stand-ins.js'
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
import { askForCode, enterCode, listedMethods, newEmail, outbox, signInByEmail } from './support/email.js'
import { startSite } from './support/site.js'
import { claimsOf, outlastAutoPrompt, returnTo, savedToken, statusOf } from './support/tab.js'

const providers = await startStandIns()
const server = await startSite({ mailer: outbox, settings: providers.settings, fetch: providers.fetch })

const lists = (page, ...types) => eventually(() => listedMethods(page)).toEqual(types)

/** Hands the login URL to the provider's stand-in, and sends the browser on to the callback that it gives. */
function consentAtOnce(page) {
  return page.route('**/graphql', async (route) => {
    if (!route.request().postData().includes('getOAuthLoginUrl')) return route.continue()
    const json = await (await route.fetch()).json()
    json.data.getOAuthLoginUrl.url = providers.consent(json.data.getOAuthLoginUrl.url, newPerson()).href
    await route.fulfill({ json })
  })
}

async function addEmail(page, email = newEmail()) {
  await addMethod(page, 'Add email')
  await askForCode(page, email)
  await enterCode(page)
  await button(page, `Remove ${email}`).waitFor()
  return email
}

async function remove(page, name) {
  await button(page, name).click()
  await button(page, 'Yes, remove it').click()
}

describe('one account, many ways in', () => {
  test('wallet, then email and GitHub, then email in a browser with no wallet', async () => {
    const { page, wallet } = await newBrowser()
    await consentAtOnce(page)
    const { userId } = claimsOf(await signInOnCard(page, server.url))
    const email = await addEmail(page)
    await addMethod(page, 'Add GitHub')
    await lists(page, 'WEB3_WALLET', 'EMAIL', 'GITHUB')
    await button(page, 'Log out').click()
    await reaches(page, 'IDLE')
    expect(wallet.prompts).toHaveLength(1)

    const other = await newBrowser({ withWallet: false })
    const token = await signInByEmail(other.page, server.url, email)
    expect(claimsOf(token)).toMatchObject({ userId, web3_wallet: wallet.address, auth_method: 'EMAIL' })
  })

  test('email, then a wallet, then that wallet in another browser', async () => {
    const { page, wallet } = await newBrowser()
    const { userId } = claimsOf(await signInByEmail(page, server.url))
    await addMethod(page, 'Add wallet')
    await connect(page, { opener: 'Choose a wallet' })
    await button(page, 'Link this wallet').click()
    await lists(page, 'EMAIL', 'WEB3_WALLET')
    expect(claimsOf(await savedToken(page))).toMatchObject({ userId, web3_wallet: wallet.address })
    await button(page, 'Log out').click()

    const other = await newBrowser()
    other.wallet.account = wallet.account
    expect(claimsOf(await signInOnCard(other.page, server.url))).toMatchObject({
      userId,
      auth_method: 'WEB3_WALLET',
    })
  })
})

describe('a second wallet', () => {
  test('is linked without a logout, in this tab or another, or at the next reload', async () => {
    const { page, context, wallet } = await newBrowser()
    const { sid, web3_wallet } = claimsOf(await signInOnCard(page, server.url))
    const other = await context.newPage()
    await other.goto(server.url)
    await reaches(other, 'AUTHENTICATED')

    await addMethod(page, 'Add wallet')
    await page.getByText('the account that you want to add').waitFor()
    await other.getByText('the account that you want to add').waitFor()
    await wallet.switchAccount()
    await button(page, 'Link this wallet').click()
    await lists(page, 'WEB3_WALLET', 'WEB3_WALLET')
    await lists(other, 'WEB3_WALLET', 'WEB3_WALLET')

    await page.reload()
    await reaches(page, 'AUTHENTICATED')
    expect(claimsOf(await savedToken(page))).toMatchObject({ sid, web3_wallet })
    expect(wallet.prompts).toHaveLength(2)
  })

  test("that is someone else's is refused, and giving up on it keeps the session", async () => {
    const stranger = await newBrowser()
    await signInOnCard(stranger.page, server.url)
    const { page, wallet } = await newBrowser()
    const token = await signInOnCard(page, server.url)

    await addMethod(page, 'Add wallet')
    await button(page, 'Disconnect it').click()
    wallet.account = stranger.wallet.account
    await connect(page, { opener: 'Choose a wallet' })
    await button(page, 'Link this wallet').click()
    expect(await alertText(page)).toMatch(/another account/)
    expect([await listedMethods(page), await savedToken(page)]).toEqual([['WEB3_WALLET'], token])

    await button(page, 'Cancel').click()
    await outlastAutoPrompt(page)
    expect([await statusOf(page), await savedToken(page)]).toEqual(['AUTHENTICATED', token])
  })
})

describe('removing', () => {
  test('another method keeps the session, with a token that no longer names it', async () => {
    const { page } = await newBrowser()
    await signInByEmail(page, server.url)
    await connect(page)
    await button(page, 'Link this wallet').click()
    await remove(page, /^Remove 0x/)
    await lists(page, 'EMAIL')
    expect(await server.validate(await savedToken(page))).toMatchObject({ valid: true, web3Wallet: null })
    expect(await button(page, /^Remove/).count()).toBe(0)
  })

  test('the method that signed in logs out, with no prompt that would open a new account', async () => {
    const { page, wallet } = await newBrowser()
    await signInOnCard(page, server.url)
    await addEmail(page)
    await remove(page, /^Remove 0x/)
    await page.getByText('because you removed the method').waitFor()
    await outlastAutoPrompt(page)
    expect(wallet.prompts).toHaveLength(1)
  })
})

test('sessions are listed, and can be revoked one by one or all at once', async () => {
  const email = newEmail()
  const [first, second] = [await newBrowser({ withWallet: false }), await newBrowser({ withWallet: false })]
  await signInByEmail(first.page, server.url, email)
  await signInByEmail(second.page, server.url, email)
  await button(second.page, /^Revoke/).click()
  await button(second.page, /^Revoke/).waitFor({ state: 'detached' })
  await eventually(() => returnTo(first.page).then(() => statusOf(first.page))).toBe('IDLE')
  await first.page.getByText('Your session was ended').waitFor()

  const token = await signInByEmail(first.page, server.url, email)
  await button(second.page, 'Log out everywhere').click()
  await reaches(second.page, 'IDLE')
  await server.isRevoked(token)
})

test('a confirmation opens where a dialog has no methods', async () => {
  const { page } = await newBrowser({ withWallet: false })
  await page.addInitScript(() => {
    for (const method of ['show', 'showModal', 'close']) delete HTMLDialogElement.prototype[method]
  })
  const token = await signInByEmail(page, server.url)
  await button(page, 'Delete account').click()
  await button(page, 'Yes, delete it').click()
  await server.isRevoked(token)
})

describe('when the sign-in is too old', () => {
  test('the wallet gives a fresh proof, the old session ends and the change carries on', async () => {
    const { page } = await newBrowser()
    const old = await signInOnCard(page, server.url)
    server.makeSignInsOld()
    await addMethod(page, 'Add email')
    await askForCode(page, newEmail())
    await button(page, 'Confirm with wallet').click()
    await enterCode(page)
    await lists(page, 'WEB3_WALLET', 'EMAIL')
    await server.isRevoked(old)
    expect(claimsOf(await savedToken(page)).userId).toBe(claimsOf(old).userId)
  })

  test('a code gives a fresh proof for deleting the account, and cancelling changes nothing', async () => {
    const { page } = await newBrowser({ withWallet: false })
    const email = newEmail()
    const old = await signInByEmail(page, server.url, email)
    server.makeSignInsOld()
    await button(page, 'Delete account').click()
    await button(page, 'Yes, delete it').click()
    await button(page, `Email a code to ${email}`).waitFor()
    await page.keyboard.press('Escape')
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    expect((await server.validate(old)).valid).toBe(true)

    await button(page, 'Delete account').click()
    await button(page, 'Yes, delete it').click()
    await button(page, `Email a code to ${email}`).click()
    await enterCode(page)
    await reaches(page, 'IDLE')
    expect(claimsOf(await signInByEmail(page, server.url, email)).userId).not.toBe(claimsOf(old).userId)
  })
})
