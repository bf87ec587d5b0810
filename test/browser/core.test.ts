import { describe, expect, test } from 'vitest'
import { eventually, newBrowser } from './support/browser.js'
import { coreIn } from './support/core.js'
import { newEmail, outbox } from './support/email.js'
import { startPlainApp } from './support/fixture-app.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { startSite } from './support/site.js'
import { claimsOf, cutOff, outlastAutoPrompt, returnTo, savedToken } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const { origin } = await startPlainApp()
const issuer = await startIssuer()
const settings = { ...issuer.settings, WEB3_ALLOWED_SIWE_ORIGINS: origin, APP_NAME: 'Mint' }
const server = await startSite({ mailer: outbox, settings })
issuer.allow(server.url)

async function newApp() {
  const browser = await newBrowser()
  return { ...browser, auth: coreIn(browser.page, origin, { endpoint: `${server.url}/graphql` }) }
}

test('signIn() connects and signs, a reload restores, and logout() revokes', async () => {
  const { auth, wallet, page } = await newApp()
  const result = await auth.signIn()
  const token = await savedToken(page)
  expect(result).toEqual({ success: true, token, web3Wallet: wallet.address })
  expect(await auth.statuses()).toEqual(['IDLE', 'AUTHENTICATING', 'AUTHENTICATED'])
  await auth.becomes({ authToken: token, config: { appName: 'Mint' }, connectedWallet: { chainId: 1 } })

  await auth.open()
  expect(await auth.fetchJson('/api/echo')).toMatchObject({ authorization: `Bearer ${token}` })
  expect(await auth.call('signIn')).toEqual(result)
  await auth.call('logout')
  expect((await server.validate(token)).valid).toBe(false)
  await auth.becomes({ status: 'IDLE', user: null, authToken: null })
  expect(wallet.windows).toEqual(['eth_requestAccounts', 'personal_sign'])
})

test('a snapshot changes only when its content does, and a double tap prompts once', async () => {
  const { auth, wallet, page } = await newApp()
  await auth.open()
  const results = await page.evaluate(() => Promise.all([window.auth.signIn(), window.auth.signIn()]))
  expect(results).toMatchObject([{ success: true }, { success: true }])
  expect(wallet.windows).toHaveLength(2)
  await auth.becomes({ user: {}, config: {} })
  await outlastAutoPrompt(page)

  await page.evaluate(() => Object.assign(window, { before: window.auth.getState() }) && 0)
  const isSame = () => page.evaluate(() => window.before === window.auth.getState())
  await wallet.switchChain(1)
  expect(await isSame()).toBe(true)
  await wallet.switchChain(8453)
  expect(await isSame()).toBe(false)
  await auth.becomes({ status: 'AUTHENTICATED', connectedWallet: { chainId: 8453 } })
})

test.each([false, true])(
  'another account ends the session; autoAuthenticate: %s',
  async (autoAuthenticate) => {
    const { auth, wallet, page } = await newApp()
    const { token } = await auth.signIn({ autoAuthenticate })
    await wallet.switchAccount()
    await server.isRevoked(token)
    await outlastAutoPrompt(page)
    await auth.becomes(autoAuthenticate ? { walletAddress: wallet.address } : 'IDLE')
    expect(wallet.prompts).toHaveLength(autoAuthenticate ? 2 : 1)
  },
)

test('a disconnect ends the session, unless the wallet is only waiting for its node', async () => {
  const { auth, wallet, page } = await newApp()
  const { token } = await auth.signIn()
  await wallet.emit('disconnect', { code: 1013 })
  await outlastAutoPrompt(page)
  await auth.becomes('AUTHENTICATED')
  await wallet.emit('disconnect', { code: 4900 })
  await server.isRevoked(token)
})

test('a locked wallet gets its saved session back from signIn(), with no signature', async () => {
  const { auth, wallet, page } = await newApp()
  const { token } = await auth.signIn()
  await page.goto('about:blank')
  await wallet.lock()
  await auth.open()
  await auth.becomes({ status: 'WAITING_FOR_WALLET', isLoading: false })
  expect(await auth.call('signIn')).toMatchObject({ success: true, token })
  expect(wallet.prompts).toHaveLength(1)
})

test('cancel() ends the wait for a wallet to connect, to a saved session or for a link', async () => {
  const { auth, wallet, page } = await newApp()
  async function cancelWhileConnecting(action) {
    const before = wallet.windows.length
    const waiting = auth.call(action)
    await eventually(() => wallet.windows.length).toBe(before + 1)
    await auth.call('cancel')
    expect(await waiting).toMatchObject({ errorCode: 'CANCELLED' })
  }
  await auth.signIn()
  await page.goto('about:blank')
  await wallet.lock()
  wallet.hold('eth_requestAccounts')
  await auth.open()
  await cancelWhileConnecting('signIn')
  await auth.call('signInWithEmail', await auth.emailProof())
  await cancelWhileConnecting('linkWallet')
})

test('signIn() waits for a check of the saved session that began while the wallet was connecting', async () => {
  const { auth, wallet, page } = await newApp()
  const { token } = await auth.signIn()
  await page.goto('about:blank')
  await wallet.lock()
  await auth.open()
  await auth.becomes('WAITING_FOR_WALLET')
  const answer = wallet.hold('eth_requestAccounts')
  const signingIn = auth.call('signIn')
  await eventually(() => wallet.windows).toHaveLength(3)

  const waiting = []
  await page.route('**/graphql', (route) => void waiting.push(route), { times: 1 })
  await auth.call('restoreAuth')
  await eventually(() => waiting).toHaveLength(1)
  answer()
  await auth.becomes({ status: 'RESTORING', connectedWallet: { address: wallet.address } })
  await waiting[0].continue()
  expect(await signingIn).toMatchObject({ success: true, token })
  expect(wallet.prompts).toHaveLength(1)
})

test('a provider with no events is asked again when the user comes back', async () => {
  const { auth, wallet, page } = await newApp()
  const { token } = await auth.signIn({ provider: 'silent' })
  wallet.account = newAccount()
  await returnTo(page)
  await server.isRevoked(token)
  wallet.account = newAccount()
  expect(await auth.call('signIn')).toMatchObject({ success: true, web3Wallet: wallet.address })
})

test('with no provider, signIn() says so and email works; a provider given later is linked', async () => {
  const { auth, wallet, page, calls } = await newApp()
  await auth.open({ provider: 'none' })
  expect(await auth.call('signIn')).toMatchObject({ success: false, errorCode: 'WALLET_NOT_CONNECTED' })
  expect(await auth.call('signInWithEmail', await auth.emailProof())).toMatchObject({ success: true })
  expect(calls).not.toContain('generateSiweNonce')

  await expect(auth.call('setProvider', {})).rejects.toThrow('EIP-1193')
  await page.evaluate(() => window.auth.setProvider(window.testProvider))
  expect(await auth.call('linkWallet')).toMatchObject({ success: true, web3Wallet: wallet.address })
  await auth.becomes({ user: { authMethods: [{ type: 'EMAIL' }, { type: 'WEB3_WALLET' }] } })
})

test('OAuth finishes on return, and account changes ask for a fresh proof once the sign-in is old', async () => {
  const { auth, page } = await newApp()
  await auth.open()
  await page.evaluate(() => void window.auth.signInWithOAuth('OIDC'))
  await consentAs(page, 'ada')
  await page.waitForURL(/#siwegate_code=/)
  await auth.start()
  await auth.becomes('AUTHENTICATED')
  const email = newEmail()
  expect(await auth.call('linkEmail', await auth.emailProof(email, 'LINK'))).toMatchObject({ success: true })
  expect(await auth.call('listSessions')).toMatchObject({ sessions: [{ current: true, authMethod: 'OIDC' }] })

  server.makeSignInsOld()
  expect(await auth.call('deleteAccount')).toMatchObject({ errorCode: 'REAUTH_REQUIRED' })
  const { token } = await auth.call('confirmWithEmail', await auth.emailProof(email))
  expect(await auth.call('deleteAccount')).toMatchObject({ success: true })
  await auth.becomes('IDLE')
  await server.isRevoked(token)
})

test('signInWithOAuth() waits for the check of a saved token, and then leaves', async () => {
  const { auth, page } = await newApp()
  const { token } = await auth.signIn()
  await page.goto('about:blank')
  await server.logout(token)
  const waiting = []
  await page.route('**/graphql', (route) =>
    /validateToken/.test(route.request().postData()) && waiting.length === 0
      ? void waiting.push(route)
      : route.continue(),
  )
  await auth.open()
  await eventually(() => waiting).toHaveLength(1)
  await page.evaluate(() => void window.auth.signInWithOAuth('OIDC'))
  await waiting[0].continue()
  await consentAs(page, 'bea')
  await page.waitForURL(/#siwegate_code=/)
})

test('a second wallet is added without a logout', async () => {
  const { auth, wallet } = await newApp()
  await auth.signIn()
  await auth.call('addWallet')
  await wallet.switchAccount()
  await auth.becomes({ status: 'AUTHENTICATED', addingWallet: true })
  expect(await auth.call('linkWallet')).toMatchObject({ success: true })
  await auth.becomes({ addingWallet: false, user: { authMethods: [{}, { identifier: wallet.address }] } })
})

test('destroy() releases a waiting signIn(), stops following the wallet and keeps the saved session', async () => {
  const { auth, wallet, page } = await newApp()
  const { token } = await auth.signIn()
  await auth.call('destroy')
  await wallet.switchAccount()
  await outlastAutoPrompt(page)
  expect([await savedToken(page), (await server.validate(token)).valid]).toEqual([token, true])
  expect(await auth.call('signIn')).toMatchObject({ errorCode: 'CANCELLED' })

  await auth.open()
  await auth.becomes('IDLE')
  wallet.hold('personal_sign')
  const waiting = auth.call('signIn')
  await eventually(() => wallet.prompts.length).toBe(2)
  await auth.call('destroy')
  expect(await waiting).toMatchObject({ errorCode: 'CANCELLED' })
})

describe('ERC-7846', () => {
  async function withWallet(behaviour, options?) {
    const app = await newApp()
    Object.assign(app.wallet, behaviour)
    await app.auth.open(options)
    return app
  }

  test('connecting and signing is one prompt, which the tap reaches with no request in between', async () => {
    const { auth, wallet, page, countCalls } = await withWallet({ walletConnect: 'signs', chainId: 8453 })
    await eventually(() => countCalls('generateSiweNonce')).toBe(1)
    await auth.becomes({ config: { appName: 'Mint' } })
    await outlastAutoPrompt(page)
    await cutOff(page)
    const answer = wallet.hold('wallet_connect')
    const signingIn = auth.call('signIn')
    await eventually(() => wallet.windows).toEqual(['wallet_connect'])
    await page.unrouteAll()
    answer()

    expect(claimsOf((await signingIn).token)).toMatchObject({ web3_wallet: wallet.address, chain_id: 8453 })
    expect(wallet.prompts).toEqual([expect.stringContaining('Sign in to Mint.')])
    expect(wallet.windows).toEqual(['wallet_connect'])

    // The nonce is used up, so the next visitor at this page needs another.
    await wallet.lock()
    expect(await auth.call('signIn')).toMatchObject({ success: true })
  })

  test('a nonce that has just been refused is not asked for again between the tap and the wallet', async () => {
    const { auth, wallet, page } = await newApp()
    wallet.walletConnect = 'signs'
    let asked = 0
    await page.route('**/graphql', (route) =>
      /generateSiweNonce/.test(route.request().postData()) && ++asked ? route.abort() : route.continue(),
    )
    await auth.open()
    await eventually(() => asked).toBe(1)
    await outlastAutoPrompt(page)
    expect(await auth.call('signIn')).toMatchObject({ success: true })
    expect([asked, wallet.windows]).toEqual([1, ['eth_requestAccounts', 'personal_sign']])
  })

  test('a wallet that is not offered it signs in a second prompt', async () => {
    const { auth, wallet } = await withWallet({ walletConnect: 'signs' }, { signOnConnect: false })
    expect(await auth.call('signIn')).toMatchObject({ success: true })
    expect(wallet.windows).toEqual(['eth_requestAccounts', 'personal_sign'])
  })

  test.each([
    ['to connect', { connectingError: { code: 4001 } }],
    ['to sign', { signingError: { code: 4001, message: 'No.' } }],
  ])('a refusal %s is not followed by another prompt', async (_, refusal) => {
    const { auth, wallet, page } = await withWallet(
      { walletConnect: 'signs', ...refusal },
      { autoAuthenticate: true },
    )
    expect(await auth.call('signIn')).toMatchObject({ errorCode: 'USER_REJECTED' })
    await outlastAutoPrompt(page)
    await auth.becomes('REJECTED')
    expect(wallet.windows).toEqual(['wallet_connect'])
  })
})
