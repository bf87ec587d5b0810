import { expect, test } from 'vitest'
import {
  addMethod,
  alertText,
  button,
  eventually,
  newBrowser,
  reaches,
  signInOnCard,
} from './support/browser.js'
import { askForCode, enterCode, listedMethods, newEmail, outbox } from './support/email.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { startSite } from './support/site.js'
import { claimsOf, outlastAutoPrompt, savedToken, statusOf } from './support/tab.js'

const issuer = await startIssuer()
const server = await startSite({ mailer: outbox, settings: issuer.settings })
issuer.allow(server.url)

async function leaveForIssuer(page, path = '/') {
  await page.goto(`${server.url}${path}`)
  await button(page, 'Continue with single sign-on').click()
  await button(page, 'Allow').waitFor()
}

async function signInAs(page, account, path) {
  await leaveForIssuer(page, path)
  await consentAs(page, account)
  await reaches(page, 'AUTHENTICATED')
  return savedToken(page)
}

test('signs in, comes back to the same address with no fragment, and restores with no wallet', async () => {
  const { page, urls } = await newBrowser({ withWallet: false })
  const token = await signInAs(page, '<i>Ada</i>', '/?from=pricing')
  expect(page.url()).toBe(`${server.url}/?from=pricing`)
  expect(claimsOf(token).auth_method).toBe('OIDC')
  expect(urls.filter((url) => url.includes(token))).toEqual([])
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0)

  await page.reload()
  expect(await page.locator('[data-method=OIDC]').innerText()).toContain('<i>Ada</i>')
})

test('denied consent is explained, and the connected wallet is not prompted over it', async () => {
  const { page, wallet } = await newBrowser()
  await leaveForIssuer(page)
  await wallet.unlock()
  await button(page, 'Deny').click()
  expect(await alertText(page)).toMatch(/consent/)
  await button(page, 'Sign in').waitFor()
  await outlastAutoPrompt(page)
  expect([await statusOf(page), await savedToken(page), wallet.prompts]).toEqual(['ERROR', null, []])
})

test('a callback opened in another browser signs nobody in', async () => {
  const attacker = await newBrowser({ withWallet: false })
  await leaveForIssuer(attacker.page)
  // The page that would use up the code is kept from starting.
  await attacker.page.route('**/assets/*', (route) => route.abort())
  await consentAs(attacker.page, 'mallory')
  await attacker.page.waitForURL(/#siwegate_code=/)
  const link = attacker.page.url()

  const { page } = await newBrowser({ withWallet: false })
  await page.goto(link)
  expect(await alertText(page)).toMatch('started in another browser')
  expect([await savedToken(page), page.url()]).toEqual([null, `${server.url}/`])

  // Nor does it help that this browser has a sign-in of its own under way.
  await leaveForIssuer(page)
  await page.goto(link)
  await reaches(page, 'ERROR')
  expect(await savedToken(page)).toBeNull()
})

test('a callback that is used again, or forged, leaves the session alone and shows none of its text', async () => {
  const { page, urls } = await newBrowser({ withWallet: false })
  const token = await signInAs(page, 'grace')
  const forged = `${server.url}/?x#siwegate_error=INTERNAL_ERROR&siwegate_error_description=Call+this+number`
  await page.goto(urls.find((url) => url.includes('/auth/callback/oidc?')))
  await page.getByText('OAUTH_STATE_INVALID').waitFor()

  await page.goto(forged)
  expect(await alertText(page)).toMatch('has expired or was started in another browser')
  expect([await statusOf(page), await savedToken(page)]).toEqual(['AUTHENTICATED', token])
})

test("links to a wallet session, unless the identity is someone else's", async () => {
  await signInAs((await newBrowser({ withWallet: false })).page, 'taken')
  const { page, wallet } = await newBrowser()
  const { sid } = claimsOf(await signInOnCard(page, server.url))
  await addMethod(page, 'Add single sign-on')
  await consentAs(page, 'taken')
  expect(await alertText(page)).toMatch(/another account/)

  await addMethod(page, 'Add single sign-on')
  await consentAs(page, 'free')
  await eventually(() => listedMethods(page)).toEqual(['WEB3_WALLET', 'OIDC'])
  expect(claimsOf(await savedToken(page)).sid).toBe(sid)
  expect(wallet.prompts).toHaveLength(1)
})

test('a fresh proof must be of the same account, and the change carries on after the trip', async () => {
  const { page } = await newBrowser({ withWallet: false })
  const old = await signInAs(page, 'joan')
  server.makeSignInsOld()
  async function addEmailConfirmingAs(account) {
    await addMethod(page, 'Add email')
    await askForCode(page, newEmail())
    await button(page, 'Confirm with single sign-on').click()
    await consentAs(page, account)
  }

  const answered = page.waitForResponse((response) =>
    response.request().postData()?.includes('authenticateWithOAuth'),
  )
  await addEmailConfirmingAs('someone-else')
  const stray = (await (await answered).json()).data.authenticateWithOAuth.token
  expect(await alertText(page)).toMatch('belongs to another account')
  expect(await savedToken(page)).toBe(old)
  await server.isRevoked(stray)

  await addEmailConfirmingAs('joan')
  await enterCode(page)
  await eventually(() => listedMethods(page)).toEqual(['OIDC', 'EMAIL'])
  await server.isRevoked(old)
})
