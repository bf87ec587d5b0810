import type { Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { button, eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startPlainApp } from './support/fixture-app.js'
import { QUIRKS, type Quirk } from './support/quirks.js'
import { expectSpent, watchProofs } from './support/refusals.js'
import { startSite } from './support/site.js'
import { TestSolanaWallet } from './support/solana-wallet.js'
import { claimsOf, returnTo, savedToken } from './support/tab.js'

const { origin } = await startPlainApp()
const settings = { WEB3_SUPPORTED_CHAINS: 'mainnet,base,solana' }
const site = await startSite({ settings })
const api = await startSite({ settings: { ...settings, WEB3_ALLOWED_SIWE_ORIGINS: origin } })
const [MAINNET, BASE] = [1, 8453]

/** What a visitor does, on each of the two. Both prompt by themselves after a switch of accounts. */
const surfaces = {
  'the page': (page: Page, { solana }: Quirk) => ({
    server: site,
    open: () => page.goto(site.url),
    // A connected Ethereum wallet has a Sign in button in the place of its name.
    signIn: () => button(page, solana ? /^Sol Wallet/ : /^(Test Wallet|Sign in$)/).dblclick(),
    logout: () => button(page, 'Log out').click(),
    reaches: (status) => reaches(page, status),
    shows: ({ short }) =>
      page
        .locator('li[data-method]')
        .getByText(short ?? /^0x/)
        .first()
        .waitFor(),
    showsBase: () => button(page, 'Base').waitFor(),
  }),
  'the plain client'(page: Page, { solana }: Quirk) {
    const auth = coreIn(page, origin, { endpoint: `${api.url}/graphql`, autoAuthenticate: true })
    return {
      server: api,
      open: () => auth.open({ provider: solana ? 'none' : 'full' }),
      async signIn() {
        if (solana) await page.waitForFunction(() => window.auth.getState().solanaWallets?.length)
        const result = await page.evaluate(
          (solana) => (solana ? window.auth.getState().solanaWallets[0] : window.auth).signIn(),
          Boolean(solana),
        )
        expect(result).toMatchObject({ success: true })
      },
      logout: () => auth.call('logout'),
      reaches: auth.becomes,
      shows: ({ address }) => auth.becomes({ [solana ? 'solanaAddress' : 'walletAddress']: address }),
      showsBase: () => auth.becomes({ connectedWallet: { chainId: BASE } }),
    }
  },
}

async function installWallet(quirk: Quirk) {
  const browser = await newBrowser({ withWallet: false })
  await quirk.beside?.(browser.context)
  if (!quirk.solana) {
    await browser.wallet.install(browser.context)
    return { ...browser, wallet: Object.assign(browser.wallet, quirk.ethereum) }
  }
  const { signIn, ...fields } = quirk.solana
  const wallet = await new TestSolanaWallet().install(browser.context, { signIn })
  return { ...browser, wallet: Object.assign(wallet, fields) }
}

describe.each(Object.keys(surfaces))('on %s', (name) => {
  test.each(QUIRKS.map((quirk) => [quirk.that, quirk]))('a wallet that %s', async (_, quirk) => {
    const { page, context, wallet, urls } = await installWallet(quirk)
    const app = surfaces[name](page, quirk)
    const proofs = watchProofs(context)
    const signatures = () => wallet.windows.filter((method) => /sign/.test(method)).length
    async function signedIn(chain_id) {
      const claims = quirk.solana
        ? { solana_wallet: wallet.address }
        : { web3_wallet: wallet.address, chain_id }
      await eventually(() => savedToken(page).then((token) => token && claimsOf(token))).toMatchObject(claims)
      await app.reaches('AUTHENTICATED')
      return savedToken(page)
    }

    // Sign in. Solana's nonce is fetched ahead, so no request comes between the tap and the prompt.
    const nonce =
      quirk.solana && page.waitForResponse((answer) => /SiweNonce/.test(answer.request().postData()))
    await app.open()
    await nonce
    const requests = () => urls.filter((url) => url.startsWith('http')).length
    const [atTap, atPrompt] = [requests(), []]
    Object.assign(wallet, { whileSigning: () => atPrompt.push(requests()) })
    await app.signIn()
    const first = await signedIn(MAINNET)
    expect(wallet.windows).toEqual((name === 'the plain client' && quirk.plainWindows) || quirk.windows)
    expect('signedMessage' in proofs[0]).toBe(quirk.passesEnvelopeOn ?? false)
    if (quirk.solana) expect(atPrompt).toEqual([atTap])
    else await expectSpent(app.server, proofs[0])

    // Reload.
    await app.open()
    await app.reaches('AUTHENTICATED')
    expect([await savedToken(page), signatures()]).toEqual([first, 1])

    // Switch: another chain keeps the session, and another account ends it.
    if (!quirk.solana) {
      await wallet.switchChain(BASE)
      if (!wallet.sendsEvents) await returnTo(page)
      await app.showsBase()
      expect(await savedToken(page)).toBe(first)
    }
    await wallet.switchAccount()
    if (!wallet.sendsEvents) await (quirk.solana ? app.open() : returnTo(page))
    await app.server.isRevoked(first)
    const second = await signedIn(BASE)
    await app.shows(wallet)

    // Log out. One tap then signs in wherever the wallet has moved to, whether it has said so or not.
    await app.logout()
    await app.server.isRevoked(second)
    await app.reaches('IDLE')
    expect(signatures()).toBe(2)
    if (wallet.sendsEvents) return
    await wallet.switchAccount()
    if (!quirk.solana) await wallet.switchChain(MAINNET)
    await app.signIn()
    await signedIn(MAINNET)
    expect(signatures()).toBe(3)
  })
})
