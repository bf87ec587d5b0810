import { readdirSync, readFileSync } from 'node:fs'
import axe from 'axe-core'
import express from 'express'
import { devices } from 'playwright-core'
import * as chains from 'viem/chains'
import { describe, expect, test } from 'vitest'
import { COMMON_CHAINS } from '../../app/src/common-chains.js'
import { listen } from '../support/listen.js'
import { alertText, button, connect, eventually, newBrowser, reaches, signIn } from './support/browser.js'
import { askForCode, codeField, enterCode, newEmail, outbox } from './support/email.js'
import { startProductionSite, startSite } from './support/site.js'
import { claimsOf, disconnect, savedToken } from './support/tab.js'

const THROW_AWAY = { wallet: 'Throw-away wallet' }
const GITHUB = { OAUTH_GITHUB_CLIENT_ID: 'id', OAUTH_GITHUB_CLIENT_SECRET: 'secret' }

const server = await startSite({ mailer: outbox, settings: GITHUB })

test('the throw-away wallet signs in, restores and disconnects with no extension', async () => {
  const { page } = await newBrowser({ withWallet: false })
  await page.goto(server.url)
  await connect(page, THROW_AWAY)
  await reaches(page, 'AUTHENTICATED')
  const token = await savedToken(page)

  await page.reload()
  await button(page, 'Ethereum').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Base' }).click()
  await button(page, 'Base').waitFor()
  expect(await savedToken(page)).toBe(token)
  await disconnect(page)
  await reaches(page, 'IDLE')
})

test('in production there is no throw-away wallet, and only the configured methods show', async () => {
  const { url } = await startProductionSite({ settings: { APP_NAME: '<Café>' } })
  const { page, urls } = await newBrowser()
  await page.goto(url)
  await reaches(page, 'IDLE')
  await eventually(() => page.getByRole('heading').innerText()).toBe('Sign in to <Café>')
  expect(await page.locator('main').getByRole('button').allInnerTexts()).toEqual([
    'Test Wallet',
    'Connect Wallet',
  ])

  await button(page, 'Connect Wallet').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Test Wallet' }).waitFor()
  expect(await page.locator('body').innerText()).not.toMatch(/throw-away|development/i)
  expect(urls.filter((fetched) => /dev-wallet|wallet-connect|all-chains/.test(fetched))).toEqual([])
  expect(await page.getByText('No wallet was found').count()).toBe(0)

  const bare = await newBrowser({ withWallet: false })
  await bare.page.goto(url)
  await bare.page.getByText('No wallet was found').waitFor()
})

test('the throw-away wallet is only in the file that production refuses', () => {
  const folder = new URL('../../dist/app/assets/', import.meta.url)
  const holdsIt = (name) => readFileSync(new URL(name, folder), 'utf8').includes('siwegate.throw-away-wallet')
  expect(readdirSync(folder).filter(holdsIt)).toEqual([expect.stringMatching(/^dev-wallet/)])
})

test("a wallet that adds one of the page's own chains is told what viem would tell it", () => {
  const told = (chain) => [
    chain.id,
    chain.name,
    chain.nativeCurrency,
    chain.rpcUrls,
    chain.blockExplorers.default.url,
  ]
  const { mainnet, base, optimism, arbitrum, polygon, sepolia } = chains
  expect(COMMON_CHAINS.map(told)).toEqual([mainnet, base, optimism, arbitrum, polygon, sepolia].map(told))
})

test('works under another path, and on chains that are uncommon or unknown to viem', async () => {
  const app = express()
  const url = `${(await listen(app)).origin}/team/auth`
  const { auth } = await startSite({
    settings: { BASE_URL: url, WEB3_SUPPORTED_CHAINS: '60138453056,100' },
  })
  app.use('/team/auth', auth.handler)

  const { page, wallet } = await newBrowser()
  wallet.chainId = 60138453056
  expect(claimsOf(await signIn(page, url)).chain_id).toBe(60138453056)
  await button(page, 'Chain 60138453056').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Gnosis' }).waitFor()
})

test('with a project id, WalletConnect shows its QR code within the Content-Security-Policy', async () => {
  const { url } = await startSite({ settings: { WEB3_WALLETCONNECT_PROJECT_ID: '0'.repeat(32) } })
  const { page } = await newBrowser({
    withWallet: false,
    standIns: /^https:\/\/[^/]+\.(walletconnect|web3modal)\.org\//,
  })
  // A relay that agrees to everything. Ids are too large for JSON.parse.
  await page.routeWebSocket(/./, (socket) =>
    socket.onMessage((message) => {
      const result = message.includes('ubscribe') ? '"subscription"' : 'true'
      socket.send(`{${/"id":"?\d+"?/.exec(message)[0]},"jsonrpc":"2.0","result":${result}}`)
    }),
  )
  await page.goto(url)
  await connect(page, { wallet: 'WalletConnect' })
  const qrCode = page.getByRole('dialog').locator('svg', { hasText: 'QR Code' })
  const modules = Number((await qrCode.getAttribute('viewBox')).split(' ')[2])
  // A QR code is 17 + 4n modules wide, so the border has been cut off.
  expect((modules - 17) % 4).toBe(0)
})

test('says so while the server is down at a first visit, and recovers alone', async () => {
  const { page } = await newBrowser()
  await page.route('**/graphql', (route) => route.fulfill({ status: 502, body: 'Bad gateway' }))
  await page.goto(server.url)
  expect(await alertText(page)).toMatch('cannot be reached')
  await page.unrouteAll()
  await reaches(page, 'IDLE')
})

describe('localStorage', () => {
  test('may be blocked', async () => {
    const { page } = await newBrowser()
    await page.addInitScript(() => {
      const get = () => {
        throw new DOMException('Access is denied', 'SecurityError')
      }
      Object.defineProperty(window, 'localStorage', { get, configurable: true })
    })
    await page.goto(server.url)
    await connect(page)
    await reaches(page, 'AUTHENTICATED')
  })

  test('may be corrupt', async () => {
    const { page, wallet } = await newBrowser()
    await signIn(page, server.url)
    await page.evaluate(() => {
      for (const key of [...Object.keys(localStorage), 'wagmi.test.wallet.disconnected'])
        localStorage.setItem(key, '{[')
    })
    await page.reload()
    await eventually(() => wallet.prompts.length).toBe(2)
    await reaches(page, 'AUTHENTICATED')
  })
})

test('can be used by keyboard alone', async () => {
  const { page } = await newBrowser()
  const focused = () => page.evaluate(() => document.activeElement.closest('button, h1')?.textContent ?? '')
  async function tabTo(text) {
    await eventually(() => page.keyboard.press('Tab').then(focused)).toContain(text)
    await page.keyboard.press('Enter')
  }
  await page.goto(server.url)
  await reaches(page, 'IDLE')
  await tabTo('Connect Wallet')
  await page.getByRole('dialog').waitFor()
  await tabTo('Test Wallet')
  await eventually(focused).toBe('Your account')

  await button(page, 'Delete account').focus()
  await page.keyboard.press('Enter')
  await eventually(focused).toBe('Keep it')
  await page.keyboard.press('Escape')
  await eventually(focused).toBe('Delete account')
})

test('on a narrow phone, every screen fits and passes axe in light and dark', async () => {
  const { page, wallet } = await newBrowser({
    ...devices['Pixel 7'],
    deviceScaleFactor: 1,
    viewport: { width: 320, height: 640 },
  })
  async function audit() {
    await page.locator('[data-restoring], [data-rk] [role=dialog]').waitFor({ state: 'detached' })
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      const { violations } = await page.evaluate(() =>
        window.axe.run({ resultTypes: ['violations'], preload: false }),
      )
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
      ).toEqual([])
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
  }
  await page.addInitScript(axe.source)
  await page.goto(server.url)
  await reaches(page, 'IDLE')
  await audit()

  wallet.signingError = { code: -32002 }
  await connect(page, { wallet: 'Browser Wallet' })
  await reaches(page, 'ERROR')
  await audit()

  await button(page, 'Back').click()
  await audit()
  await askForCode(page, newEmail())
  await codeField(page).waitFor()
  await audit()

  await button(page, 'Change email').click()
  await askForCode(page, `${'long'.repeat(12)}${newEmail()}`)
  await enterCode(page)
  await button(page, 'Add a method').click()
  await audit()
  await button(page, 'Add email').click()
  await audit()

  server.makeSignInsOld()
  await button(page, 'Delete account').click()
  await audit()
  await button(page, 'Yes, delete it').click()
  await button(page, /^Email a code/).waitFor()
  await audit()
})

test('shows a provider and a method type that only a newer server knows', async () => {
  const { page } = await newBrowser()
  await page.route('**/graphql', async (route) => {
    const json = await (await route.fetch()).json()
    const { authConfig, me, mySessions } = json.data ?? {}
    authConfig?.oauthProviders.push('ACME')
    me?.authMethods.push({ ...me.authMethods[0], id: 'new', type: 'HARDWARE_KEY', identifier: 'key-7' })
    mySessions?.push({ ...mySessions[0], id: 'new', current: false, authMethod: 'HARDWARE_KEY' })
    await route.fulfill({ json })
  })
  await page.goto(server.url)
  await button(page, 'Continue with Acme').waitFor()
  await connect(page)
  expect(await page.locator('[data-method=HARDWARE_KEY]').innerText()).toMatch(/Hardware key\s+key-7/)
  await page.getByText(/^Hardware key · /).waitFor()
  await button(page, 'Add a method').click()
  await button(page, 'Add Acme').waitFor()
})
