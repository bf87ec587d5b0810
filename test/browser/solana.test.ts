import type { Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { newSolanaWallet, signInWithSolana, WITH_SOLANA } from '../support/solana.js'
import { audit } from './support/audit.js'
import {
  addMethod,
  alertText,
  button,
  eventually,
  newBrowser,
  reaches,
  signInOnCard,
} from './support/browser.js'
import { coreIn } from './support/core.js'
import { startFixtureApp, startPlainApp, unbundled } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { TestSolanaWallet } from './support/solana-wallet.js'
import { claimsOf, outlastAutoPrompt, savedToken, statusOf } from './support/tab.js'

const SOL = /^Sol Wallet Solana/
const ETHEREUM = /^Test Wallet Ethereum/
const SOLANA_CODE = /start-solana|\/solana\/(?!load-solana)/
const DECLINED = { code: 4001, message: 'User rejected the request.' }

const site = await startSite({ settings: { ...WITH_SOLANA, ACCOUNT_MERGE: 'on' } })

async function withSolana(traits?, options?) {
  const browser = await newBrowser(options)
  return { ...browser, solana: await new TestSolanaWallet().install(browser.context, traits) }
}

const signIn = (page: Page, url = site.url, name: string | RegExp = SOL) => signInOnCard(page, url, name)

const solanaRows = (page: Page) => page.locator('li[data-method="SOLANA_WALLET"]')

describe('the card', () => {
  test('a refusal is not an error, and the next tap asks again', async () => {
    const { page, solana } = await withSolana()
    solana.signingError = DECLINED
    await page.goto(site.url)
    await button(page, SOL).click()
    await reaches(page, 'REJECTED')
    await page.getByText('You declined the request.').waitFor()
    solana.signingError = { message: 'Locked' }
    await button(page, 'Sign in').click()
    expect(await alertText(page)).toMatch('Your wallet could not finish')
    solana.signingError = null
    await button(page, 'Sign in').click()
    await reaches(page, 'AUTHENTICATED')
    // After an error that is no refusal, the wallet's other way to sign is tried.
    expect(solana.windows).toEqual(['signIn', 'signIn', 'signMessage', 'signIn'])
  })

  test('lists a wallet that registers late, which also brings a saved session back', async () => {
    const { page, solana } = await withSolana({ late: true })
    await page.goto(site.url)
    await button(page, 'Test Wallet').waitFor()
    await solana.arrive()
    await button(page, SOL).click()
    await reaches(page, 'AUTHENTICATED')
    await page.reload()
    await page.getByText('Unlock or connect your wallet').waitFor()
    await solana.arrive()
    await reaches(page, 'AUTHENTICATED')
    expect(solana.windows).toEqual(['signIn'])
  })

  test('with solana alone, no Ethereum wallet is offered', async () => {
    const { url } = await startSite({ settings: { WEB3_SUPPORTED_CHAINS: 'solana' } })
    const { page, solana } = await withSolana({ late: true })
    await page.goto(url)
    await page.getByRole('link', { name: 'Install Phantom' }).waitFor()
    await audit(page, 'main', 'solana-none')
    await solana.arrive()
    await eventually(() => button(page, /wallet/i).allInnerTexts()).toEqual(['Sol Wallet\nSolana'])
    await button(page, SOL).click()
    await addMethod(page, 'Add wallet')
    await button(page, SOL).waitFor()
    expect(await button(page, /Connect Wallet|Choose a wallet/).count()).toBe(0)
    await audit(page, 'main', 'solana-alone-account')
  })

  test('while Solana is off, none of its code is loaded and no wallet is looked for', async () => {
    const { page, urls } = await withSolana()
    await page.addInitScript("addEventListener('wallet-standard:app-ready', () => { window.looked = true })")
    await signIn(page, (await startSite()).url, 'Test Wallet')
    await addMethod(page, 'Add wallet')
    await button(page, 'Disconnect it').waitFor()
    expect(urls.filter((url) => /solana/i.test(url) && url.startsWith('http'))).toEqual([])
    expect(await page.evaluate(() => window.looked)).toBeUndefined()
  })

  test('when its code does not load, the card says so and Ethereum still works', async () => {
    const { page } = await withSolana()
    await page.route(SOLANA_CODE, (route) => route.abort())
    await page.goto(site.url)
    expect(await alertText(page)).toMatch('did not load')
    await button(page, 'Test Wallet').click()
    await reaches(page, 'AUTHENTICATED')
  })
})

describe('a session', () => {
  test('ends when the wallet disconnects, and nothing prompts', async () => {
    const { page, solana } = await withSolana()
    const token = await signIn(page)
    await solana.lock()
    await reaches(page, 'IDLE')
    await site.isRevoked(token)
    await outlastAutoPrompt(page)
    expect(solana.windows).toHaveLength(1)
  })

  test('in the only tab, asks the next account to sign without the focus, as a web view needs', async () => {
    const { page, solana } = await withSolana()
    await page.addInitScript('document.hasFocus = () => false')
    await signIn(page)
    await solana.switchAccount()
    await solanaRows(page).getByText(solana.short).waitFor()
    expect(claimsOf(await savedToken(page)).solana_wallet).toBe(solana.address)
  })

  test('waits for a wallet that is locked, and then needs no signature', async () => {
    const { page, solana } = await withSolana()
    const token = await signIn(page)
    await page.goto('about:blank')
    await solana.lock()
    await page.goto(site.url)
    await page.getByText('Unlock or connect your wallet').waitFor()
    expect(await statusOf(page)).toBe('WAITING_FOR_WALLET')
    await button(page, SOL).click()
    await reaches(page, 'AUTHENTICATED')
    expect(solana.windows).toEqual(['signIn', 'connect'])
    expect(await savedToken(page)).toBe(token)
  })
})

describe('a wallet that has both chains', () => {
  const NAME = /^Test Wallet Solana/

  test('is listed for each, and its Ethereum side neither prompts nor ends the session', async () => {
    const { page, wallet, solana } = await withSolana({ name: 'Test Wallet' })
    solana.onConnected = async () => {
      await wallet.unlock()
      await wallet.emit('connect', { chainId: '0x1' })
    }
    solana.signingError = DECLINED
    await page.goto(site.url)
    await button(page, ETHEREUM).waitFor()
    await audit(page, 'main', 'solana-card')
    await button(page, NAME).click()
    await reaches(page, 'REJECTED')
    await page.reload()
    await button(page, 'Disconnect').waitFor()
    await outlastAutoPrompt(page)
    await audit(page, 'main', 'solana-card-connected')

    solana.signingError = null
    await button(page, NAME).click()
    await reaches(page, 'AUTHENTICATED')
    const token = await savedToken(page)
    await wallet.switchAccount()
    await wallet.lock()
    await wallet.unlock()
    await page.reload()
    await reaches(page, 'AUTHENTICATED')
    expect(await savedToken(page)).toBe(token)

    await Promise.all([wallet.switchAccount(), solana.switchAccount()])
    await page.getByText(solana.short).first().waitFor()
    expect(wallet.prompts).toEqual([])
  })

  test('its Solana side does not end an Ethereum session', async () => {
    const { page, solana } = await withSolana({ name: 'Test Wallet' })
    await signIn(page, site.url, NAME)
    await button(page, 'Log out').click()
    await button(page, ETHEREUM).click()
    await reaches(page, 'AUTHENTICATED')
    await solana.switchAccount()
    await solana.lock()
    await outlastAutoPrompt(page)
    expect(await statusOf(page)).toBe('AUTHENTICATED')
    expect(solana.windows).toHaveLength(1)
    expect(await page.evaluate(() => localStorage.getItem('auth_solana'))).toBeNull()
  })
})

describe('the account panel', () => {
  test('adds a wallet, copies its address, takes its fresh proof and removes it', async () => {
    const { page, solana } = await withSolana({}, { permissions: ['clipboard-read', 'clipboard-write'] })
    await signIn(page, site.url, ETHEREUM)
    await addMethod(page, 'Add wallet')
    await button(page, SOL).waitFor()
    await audit(page, 'main', 'solana-add')
    await button(page, SOL).click()
    await button(page, `Copy ${solana.short}`).click()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(solana.address)
    await button(page, 'Add a method').waitFor()
    await audit(page, 'main', 'solana-account')

    site.makeSignInsOld()
    // The page holds a nonce from before the server's clock jumped.
    await page.reload()
    await solanaRows(page).getByRole('button', { name: 'Remove' }).click()
    await button(page, 'Yes, remove it').click()
    const { key } = solana
    await solana.switchAccount()
    await button(page, 'Confirm with Sol Wallet (Solana)').click()
    expect(await alertText(page)).toMatch('belongs to another account')
    await audit(page, 'dialog[open]', 'solana-fresh-proof')
    await solana.switchAccount(key)
    await button(page, 'Confirm with Sol Wallet (Solana)').click()
    // The wallet that was removed had just opened this session.
    await reaches(page, 'IDLE')
    await button(page, 'Sign in').click()
    await page.locator('li[data-method="WEB3_WALLET"]').waitFor()
    expect(await solanaRows(page).count()).toBe(0)
  })

  test('names the address that is asked to sign for a link', async () => {
    const { page, solana } = await withSolana({ signIn: false })
    await signIn(page, site.url, ETHEREUM)
    await addMethod(page, 'Add wallet')
    solana.whileSigning = () => page.getByText(`${solana.short} Confirm in your wallet`).waitFor()
    await button(page, SOL).click()
    await solanaRows(page).waitFor()
  })

  test('merges the account of a second address in the same wallet, which may stay connected', async () => {
    const other = newSolanaWallet()
    await signInWithSolana(site, other)
    const { page, solana } = await withSolana()
    const { sid } = claimsOf(await signIn(page))
    await addMethod(page, 'Add wallet')
    expect(await button(page, 'Connect Wallet').count()).toBe(0)
    await page.getByText(`switch Sol Wallet from ${solana.short}`).waitFor()
    await solana.switchAccount(other)
    await button(page, SOL).click()
    await page.getByRole('dialog').getByText(`${solana.short} is the only way`).waitFor()
    await button(page, 'Move it here').click()
    await eventually(() => solanaRows(page).count()).toBe(2)
    await button(page, 'Add a method').waitFor()

    await page.reload()
    await eventually(() => solanaRows(page).count()).toBe(2)
    expect(claimsOf(await savedToken(page)).sid).toBe(sid)
    solana.signingError = DECLINED
    await solana.switchAccount()
    await reaches(page, 'REJECTED')
  })
})

test("in an app, siwegate/react's dialog signs in, and the context keeps the chains apart", async () => {
  const origin = await startFixtureApp()
  const server = await startSite({ settings: { ...WITH_SOLANA, WEB3_ALLOWED_SIWE_ORIGINS: origin } })
  const { page, solana } = await withSolana()
  await page.goto(`${origin}/?signIn&dialog&keepOnDisconnect&endpoint=${server.url}/graphql`)
  await button(page, 'Join').click()
  await button(page, SOL).click()
  await page.getByText('Members only').waitFor()
  const read = () => page.evaluate(() => [auth.status, auth.solanaAddress, auth.walletAddress])
  expect(await read()).toEqual(['AUTHENTICATED', solana.address, null])
  await solana.lock()
  await page.reload()
  await eventually(read).toEqual(['AUTHENTICATED', solana.address, null])
}, 180_000)

describe.each(['bearer', 'cookie'])('createBrowserAuth in %s mode', async (session) => {
  const { origin } = await startPlainApp(unbundled)
  const settings = { ...WITH_SOLANA, SESSION_COOKIE: 'on', WEB3_ALLOWED_SIWE_ORIGINS: origin }
  const server = await startSite({ settings })
  const options = { endpoint: `${server.url}/graphql`, session, provider: 'none' }

  async function act(page: Page, action: string) {
    await page.waitForFunction(() => window.auth.getState().solanaWallets?.length)
    return page.evaluate((action) => window.auth.getState().solanaWallets[0][action](), action)
  }

  test('signs in, follows the wallet in every tab, links and confirms', async () => {
    const { page, context, solana } = await withSolana({ signIn: false })
    const [auth, tab] = [page, await context.newPage()].map((each) => coreIn(each, origin, options))
    await Promise.all([auth.open(), tab.open()])
    const { address } = solana
    expect(await act(page, 'signIn')).toMatchObject({
      success: true,
      solanaWallet: address,
      web3Wallet: null,
    })
    expect((await auth.statuses()).slice(-2)).toEqual(['AUTHENTICATING', 'AUTHENTICATED'])
    const signedIn = { status: 'AUTHENTICATED', solanaAddress: address, walletAddress: null }
    expect(await auth.state()).toMatchObject(signedIn)
    await tab.becomes(signedIn)
    await auth.open()
    await auth.becomes({ ...signedIn, solanaWallets: [{ address, lastUsed: true }] })

    await auth.call('addWallet')
    await tab.becomes({ addingWallet: true })
    await solana.switchAccount()
    expect(await act(page, 'link')).toMatchObject({ success: true })
    await auth.becomes({ ...signedIn, addingWallet: false, user: { authMethods: [{}, {}] } })
    await tab.becomes({ ...signedIn, addingWallet: false })
    // cancel() has the other tab look at its wallet, at the worst moment: before it has heard of the new session.
    await context.pages()[1].evaluate(() => {
      addEventListener('storage', ({ key }) => key?.endsWith('solana') && window.auth.cancel())
    })
    expect(await act(page, 'confirm')).toMatchObject({ success: true })
    await tab.becomes({ ...signedIn, solanaAddress: solana.address })

    await solana.switchAccount()
    await auth.becomes({ status: 'IDLE', solanaAddress: null })
    await tab.becomes('IDLE')
    await outlastAutoPrompt(page)
    expect(solana.windows).toEqual(['connect', 'signMessage', 'signMessage', 'signMessage'])
  })

  test('drops a signature that comes after a switch of accounts, or after cancel()', async () => {
    const { page, solana, countCalls } = await withSolana({ signIn: false })
    const auth = coreIn(page, origin, options)
    await auth.open()
    solana.whileSigning = () => solana.switchAccount()
    expect(await act(page, 'signIn')).toMatchObject({ errorCode: 'CANCELLED' })
    await auth.becomes('IDLE')
    solana.whileSigning = () => auth.call('cancel')
    expect(await act(page, 'signIn')).toMatchObject({ errorCode: 'CANCELLED' })
    await auth.becomes('REJECTED')
    await outlastAutoPrompt(page)
    expect(countCalls('authenticateWithSiws')).toBe(0)
  })

  test('a switch of accounts in the prompt keeps a token that could not be checked', async () => {
    const { page, solana } = await withSolana({ signIn: false })
    const auth = coreIn(page, origin, options)
    await auth.open()
    await act(page, 'signIn')
    let reachable = false
    await page.route('**/graphql', (route) =>
      reachable || !route.request().postData().includes('validateToken') ? route.continue() : route.abort(),
    )
    await auth.open()
    await auth.becomes('ERROR')
    const { key } = solana
    solana.whileSigning = () => solana.switchAccount()
    expect(await act(page, 'signIn')).toMatchObject({ errorCode: 'CANCELLED' })
    await solana.switchAccount(key)
    reachable = true
    await auth.becomes({ status: 'AUTHENTICATED', solanaAddress: key.address })
  })
})
