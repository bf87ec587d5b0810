import { describe, expect, test } from 'vitest'
import { button, connect, eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { claimsOf, savedToken } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const { origin } = await startPlainApp()
const reactApp = await startFixtureApp()
const server = await startSite({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: `${origin},${reactApp}` } })
const endpoint = `${server.url}/graphql`
const [BASE, UNSUPPORTED] = [8453, 987_654]

/** Each connects the wallet on chain 1, and gives a function that asks for a sign-in. */
const apps = {
  async 'a plain provider'({ page, wallet }) {
    const auth = coreIn(page, origin, { endpoint })
    await auth.open()
    await wallet.unlock()
    await auth.becomes({ connectedWallet: { chainId: 1 } })
    return () => auth.call('signIn')
  },
  async wagmi({ page, wallet }) {
    const { address } = wallet
    await page.goto(`${reactApp}/?endpoint=${endpoint}&manual`)
    await connect(page)
    await button(page, /^0x/).waitFor()
    return () => page.evaluate((address) => window.auth.authenticate(address), address)
  },
}

describe.each(Object.keys(apps))('with no event, through %s', (name) => {
  async function connected() {
    const browser = await newBrowser()
    return { ...browser, signIn: await apps[name](browser) }
  }

  test('an unsupported chain is named, and the way back is noticed too', async () => {
    const { wallet, signIn } = await connected()
    wallet.chainId = UNSUPPORTED
    expect(await signIn()).toMatchObject({ errorCode: 'CHAIN_NOT_SUPPORTED' })
    expect(wallet.prompts).toEqual([])
    wallet.chainId = BASE
    expect(await signIn()).toMatchObject({ success: true })
  })

  test('a wrong key is still refused', async () => {
    const { wallet, signIn } = await connected()
    wallet.chainId = BASE
    wallet.account = { address: wallet.account.address, signMessage: newAccount().signMessage }
    expect(await signIn()).toMatchObject({ errorCode: 'INVALID_SIGNATURE' })
  })

  test('a wallet that does not list its accounts is prompted all the same', async () => {
    const { wallet, signIn } = await connected()
    wallet.hold('eth_accounts')
    expect(await signIn()).toMatchObject({ success: true })
  })
})

test("RainbowKit's dialog prompts for the new chain and account", async () => {
  const { page, wallet } = await newBrowser()
  await page.goto(`${reactApp}/?endpoint=${endpoint}&adapter`)
  await connect(page)
  await button(page, 'Sign message').waitFor()
  Object.assign(wallet, { chainId: BASE, account: newAccount() })
  await button(page, 'Sign message').click()
  await reaches(page, 'AUTHENTICATED')
  await eventually(async () => claimsOf(await savedToken(page))).toMatchObject({
    chain_id: BASE,
    web3_wallet: wallet.address,
  })
})
