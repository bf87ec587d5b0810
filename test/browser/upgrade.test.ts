import express from 'express'
import { afterAll, beforeEach, describe, expect, inject, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { installSafe } from '../support/contracts-safe.js'
import { WITH_SOLANA } from '../support/solana.js'
import { eventually, newBrowser, reaches, signIn } from './support/browser.js'
import { coreIn } from './support/core.js'
import { askForCode, codeField, enterCode, newEmail, outbox } from './support/email.js'
import { startPlainApp } from './support/fixture-app.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { buildRelease, hasRelease } from './support/release.js'
import { startSite } from './support/site.js'
import { TestSolanaWallet } from './support/solana-wallet.js'
import { cookieHeaders, cutOff, outlastAutoPrompt, savedToken } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const RELEASE = 'c9bd166'

// Each test begins with that release's own client, which stores what it stores. Then the app is deployed anew.
describe.runIf(hasRelease(RELEASE))('after an upgrade of the client', async () => {
  if (!hasRelease(RELEASE)) return
  const earlier = await buildRelease(RELEASE)
  const current = {
    dist: inject('bundledClient'),
    fixture: inject('fixtureDirectory'),
  }
  let deployed = earlier
  beforeEach(() => {
    deployed = earlier
  })
  const upgrade = () => {
    deployed = current
  }

  const { app, origin } = await startPlainApp(() => deployed.dist)
  app.use('/react', (...given) =>
    express.static(deployed.fixture, { etag: false, lastModified: false })(...given),
  )
  const chain = await startAnvil(1)
  afterAll(() => chain.stop())
  const planSafe = await installSafe(chain)
  const issuer = await startIssuer()
  const settings = {
    ...WITH_SOLANA,
    ...issuer.settings,
    WEB3_ALLOWED_SIWE_ORIGINS: origin,
    WEB3_RPC_1: chain.url,
    SESSION_COOKIE: 'on',
  }
  const server = await startSite({ mailer: outbox, settings })
  issuer.allow(server.url)
  const endpoint = `${server.url}/graphql`

  const currentSession = async (auth) =>
    (await auth.call('listSessions')).sessions.find(({ current }) => current).id

  describe.each(['bearer', 'cookie'])('in %s mode', (session) => {
    async function visitor() {
      const browser = await newBrowser()
      const auth = coreIn(browser.page, origin, { endpoint, session, autoAuthenticate: true })
      async function comeBack() {
        // Only the earlier release has this file.
        const isEarlier = () => browser.urls.splice(0).some((url) => url.endsWith('/flows/auth-store.js'))
        await browser.page.goto('about:blank')
        expect(isEarlier()).toBe(true)
        await browser.page.unrouteAll()
        upgrade()
        await auth.open()
        expect(isEarlier()).toBe(false)
      }
      return { ...browser, auth, comeBack }
    }

    test('an Ethereum session goes on, with a wrong clock and a linked wallet left connected', async () => {
      const { auth, page, wallet, comeBack, countCalls } = await visitor()
      await page.addInitScript('{ const now = Date.now; Date.now = () => now() + 30 * 86_400_000 }')
      const { web3Wallet } = await auth.signIn()
      await auth.call('addWallet')
      await wallet.switchAccount()
      expect(await auth.call('linkWallet')).toMatchObject({ success: true })
      const before = await currentSession(auth)

      await comeBack()
      await auth.becomes({ walletAddress: web3Wallet, connectedWallet: { address: wallet.address } })
      await page.waitForTimeout(1500)
      expect(await currentSession(auth)).toBe(before)
      expect([wallet.prompts.length, countCalls('refreshSession')]).toEqual([2, 0])
    })

    test('a Solana session goes on, with a linked account left connected, and still follows its wallet', async () => {
      const { auth, page, context, comeBack } = await visitor()
      const solana = await new TestSolanaWallet().install(context)
      const { address } = solana
      const act = (name) => page.evaluate((name) => window.auth.getState().solanaWallets[0][name](), name)
      await auth.open()
      await auth.becomes({ solanaWallets: [{}] })
      await act('signIn')
      await auth.becomes({ user: { solanaWallet: address } })
      await auth.call('addWallet')
      await solana.switchAccount()
      await act('link')
      await auth.becomes({ addingWallet: false })
      const before = await currentSession(auth)

      await comeBack()
      await auth.becomes({
        solanaAddress: address,
        solanaWallets: [{ address: solana.address, lastUsed: true }],
      })
      await outlastAutoPrompt(page)
      expect([await currentSession(auth), solana.windows.length]).toEqual([before, 2])
      await solana.lock()
      await auth.becomes('IDLE')
    })

    test("a Safe's message that was kept signs in once it is approved", async () => {
      const { auth, page, context, wallet, comeBack } = await visitor()
      const safe = await planSafe([newAccount(), newAccount()], 2)
      await safe.deploy()
      wallet.account = { address: safe.address, signMessage: async () => '0x' }
      await context.clock.install()
      await auth.open()
      await page.evaluate(() => void window.auth.signIn())
      await auth.becomes({ awaitingApproval: true })

      await comeBack()
      await auth.becomes({ awaitingApproval: true })
      await safe.approveOnChain(wallet.prompts[0])
      await eventually(() => context.clock.fastForward(5000).then(auth.state)).toMatchObject({
        walletAddress: wallet.address,
      })
      expect(wallet.prompts).toHaveLength(1)
    })

    test('a trip to an OAuth provider ends in a sign-in', async () => {
      const { auth, page } = await visitor()
      await auth.open()
      await auth.becomes('IDLE')
      await page.evaluate(() => void window.auth.signInWithOAuth('OIDC'))
      await consentAs(page, `traveller-${session}`)
      await page.waitForURL(/#siwegate_code=/)
      upgrade()
      await auth.start()
      await auth.becomes({ user: { authMethods: [{ type: 'OIDC' }] } })
    })

    test('a logout that the server has not heard of holds, and the wallet is not prompted', async () => {
      const { auth, page, context, wallet, comeBack } = await visitor()
      await auth.signIn()
      const cookies = await cookieHeaders(context)
      await cutOff(page)
      await auth.call('logout')
      if (session === 'cookie') expect(await server.auth.getSession(cookies)).not.toBeNull()

      await comeBack()
      await auth.becomes({ config: {}, connectedWallet: { address: wallet.address } })
      await outlastAutoPrompt(page)
      expect([await auth.statuses(), wallet.prompts.length]).toEqual([['IDLE'], 1])
      if (session === 'cookie') await eventually(() => server.auth.getSession(cookies)).toBeNull()
    })
  })

  describe('in React', () => {
    const url = `${origin}/react/?accountHook&endpoint=${endpoint}`

    test('a wallet that was left connected after Cancel does not end the session', async () => {
      const { page, wallet } = await newBrowser()
      const token = await signIn(page, url)
      await page.getByText('1 sessions').waitFor()
      await page.evaluate(() => window.account.addWallet())
      await wallet.switchAccount()
      await page.waitForFunction(() => window.account.addingWallet)
      await page.evaluate(() => window.account.cancel())
      await page.waitForFunction(() => localStorage.auth_link_cancelled)

      upgrade()
      await page.reload()
      await reaches(page, 'AUTHENTICATED')
      expect([await savedToken(page), wallet.prompts.length]).toEqual([token, 1])
    })

    test('a code that was sent is still asked for', async () => {
      const { page } = await newBrowser()
      await page.goto(url)
      await askForCode(page, newEmail())
      await codeField(page).waitFor()

      upgrade()
      await page.reload()
      await enterCode(page)
      await reaches(page, 'AUTHENTICATED')
    })

    test('a change that went to a provider for its fresh proof is made on return', async () => {
      const { page } = await newBrowser()
      await page.goto(url)
      await reaches(page, 'IDLE')
      await page.evaluate(() => void window.auth.signInWithOAuth('OIDC'))
      await consentAs(page, 'leaver')
      await page.getByText('1 sessions').waitFor()
      server.makeSignInsOld()
      await page.evaluate(() => void window.account.deleteAccount())
      await page.waitForFunction(() => window.account.freshProof)
      await page.evaluate(() => void window.account.freshProof.withOAuth('OIDC'))
      await page.waitForURL(`${issuer.url}/interaction/*`)

      upgrade()
      const deletion = page.waitForResponse((answer) =>
        /deleteAccount/.test(answer.request().postData() ?? ''),
      )
      await consentAs(page, 'leaver')
      expect((await (await deletion).json()).data.deleteAccount).toMatchObject({ success: true })
      await reaches(page, 'IDLE')
    })
  })
})
