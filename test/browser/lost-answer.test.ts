import type { BrowserContext, Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { alertText, button, eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startPlainApp } from './support/fixture-app.js'
import { watchProofs } from './support/refusals.js'
import { startSite } from './support/site.js'
import { TestSolanaWallet } from './support/solana-wallet.js'
import { outlastAutoPrompt } from './support/tab.js'

const { origin } = await startPlainApp()
const settings = { WEB3_SUPPORTED_CHAINS: 'mainnet,solana', SESSION_COOKIE: 'on', ACCOUNT_MERGE: 'on' }
let admits = true
const server = await startSite({
  settings: { ...settings, WEB3_ALLOWED_SIWE_ORIGINS: origin },
  hooks: { authorize: () => ({ allow: admits }) },
})
const endpoint = `${server.url}/graphql`

/** Gives a queue that says what becomes of the next requests that carry a signature. */
async function faultyNetwork(context: BrowserContext) {
  const faults: ('request' | 'answer' | 'none' | Promise<unknown>)[] = []
  await context.route('**/graphql', async (route) => {
    const request = route.request()
    const fault = await (request.postDataJSON()?.variables?.signature && faults.shift())
    if (!fault || fault === 'none') return route.continue()
    // Not route.fetch(), which would give the browser the answer's cookies.
    if (fault === 'answer') {
      const { 'content-length': _, ...headers } = await request.allHeaders()
      await fetch(request.url(), { method: 'POST', headers, body: request.postData() })
    }
    return route.abort()
  })
  return faults
}

async function newApp(chain: string, session = 'bearer') {
  const { page, context, wallet: ethereum } = await newBrowser()
  const solana = chain === 'Solana' && (await new TestSolanaWallet().install(context))
  const wallet = solana || ethereum
  const auth = coreIn(page, origin, { endpoint, session, provider: solana ? 'none' : 'full' })
  const faults = await faultyNetwork(context)
  await auth.open()
  return {
    page,
    context,
    auth,
    wallet,
    faults,
    proofs: watchProofs(context),
    signatures: () => wallet.windows.filter((method) => /sign/.test(method)).length,
    act: (action: string) =>
      solana
        ? actWithSolana(page, action)
        : auth.call({ link: 'linkWallet', confirm: 'confirmWithWallet' }[action] ?? action),
  }
}

async function actWithSolana(page: Page, action: string) {
  await page.waitForFunction(() => window.auth.getState().solanaWallets?.length)
  return page.evaluate((action) => window.auth.getState().solanaWallets[0][action](), action)
}

describe.each(['Ethereum', 'Solana'])('with %s', (chain) => {
  test.each(['bearer', 'cookie'])('in %s mode, a lost answer costs no second signature', async (session) => {
    const { auth, act, wallet, faults, signatures, proofs } = await newApp(chain, session)
    faults.push('answer', 'none', 'answer')
    expect(await act('signIn')).toMatchObject({ errorCode: 'NETWORK_ERROR' })
    await auth.open()
    expect(await act('signIn')).toMatchObject({ success: true })
    expect(proofs.map((proof) => 'resendKey' in proof)).toEqual([false, false, true, false, true, true])

    faults.push('answer')
    expect(await act('confirm')).toMatchObject({ success: true })

    await auth.call('addWallet')
    await wallet.switchAccount()
    faults.push('answer')
    expect(await act('link')).toMatchObject({ success: true })
    await auth.becomes({ user: { authMethods: [{}, { identifier: wallet.address }] } })
    expect(signatures()).toBe(3)
    await eventually(() => auth.call('listSessions')).toMatchObject({ sessions: [{ current: true }] })
  })

  test('a signature outlasts an outage and a refusal, but not its nonce or a logout', async () => {
    const { auth, act, faults, signatures } = await newApp(chain)
    faults.push('request', 'request')
    expect(await act('signIn')).toMatchObject({ errorCode: 'NETWORK_ERROR' })
    admits = false
    const refusal = await act('signIn')
    await auth.call('logout')
    expect([refusal.errorCode, signatures()]).toEqual(['SIGN_IN_REFUSED', 1])

    await act('signIn')
    admits = true
    expect(signatures()).toBe(2)
    server.clock.advance(700)
    await auth.open()
    expect(await act('signIn')).toMatchObject({ success: true })
    expect(signatures()).toBe(3)
  })

  test('a new attempt takes over a request that is still on its way', async () => {
    const { page, auth, act, faults, signatures, proofs } = await newApp(chain)
    let arrive: (fault: string) => void
    faults.push(
      new Promise((resolve) => {
        arrive = resolve
      }),
    )
    const cancelled = act('signIn')
    await eventually(() => proofs).toHaveLength(1)
    await auth.call('cancel')
    await cancelled
    const again = act('signIn')
    await auth.becomes('AUTHENTICATING')
    await outlastAutoPrompt(page)
    arrive('none')
    const { token } = await again
    expect([(await server.validate(token)).valid, signatures(), proofs.length]).toEqual([true, 1, 1])
  })
})

test('the answer to the first of two prompts is enough', async () => {
  const { auth, wallet, signatures } = await newApp('Ethereum')
  const answerFirst = wallet.hold('personal_sign')
  void auth.call('signIn')
  await eventually(signatures).toBe(1)
  await auth.call('cancel')
  wallet.hold('personal_sign')
  const again = auth.call('signIn')
  await eventually(signatures).toBe(2)
  answerFirst()
  expect(await again).toMatchObject({ success: true })
})

const savedSignature = (page: Page) => page.evaluate(() => sessionStorage.getItem('auth_signature_sign_in'))

test('a signature that comes after a logout is not kept', async () => {
  const { page, auth, wallet, signatures } = await newApp('Ethereum')
  const answer = wallet.hold('personal_sign')
  void auth.call('signIn')
  await eventually(signatures).toBe(1)
  await auth.call('logout')
  answer()
  await outlastAutoPrompt(page)
  expect(await savedSignature(page)).toBeNull()
  await auth.call('signIn')
  expect(signatures()).toBe(2)
})

test('a signature does not outlast a logout in another tab', async () => {
  const { page, context, auth, faults } = await newApp('Ethereum')
  faults.push('request', 'request')
  await auth.call('signIn')
  expect(await savedSignature(page)).not.toBeNull()
  const other = coreIn(await context.newPage(), origin, { endpoint })
  await other.signIn()
  await auth.becomes('AUTHENTICATED')
  await other.call('logout')
  await auth.becomes('IDLE')
  expect(await savedSignature(page)).toBeNull()
})

test('a reload does not sign in a user who signed and then cancelled', async () => {
  const { auth, wallet, faults, signatures, proofs } = await newApp('Ethereum')
  faults.push(new Promise(() => {}))
  void auth.call('signIn')
  await eventually(() => proofs).toHaveLength(1)
  await auth.call('cancel')
  wallet.hold('personal_sign')
  await auth.open({ autoAuthenticate: true })
  await eventually(() => signatures() + proofs.length).toBe(3)
  expect(proofs).toHaveLength(1)
})

test('a merge whose answer is lost has happened all the same', async () => {
  const { auth, wallet, faults } = await newApp('Ethereum')
  const other = wallet.account
  await auth.call('signIn')
  await wallet.switchAccount()
  await auth.call('signIn')
  await auth.call('addWallet')
  await wallet.switchAccount(other)
  expect(await auth.call('linkWallet')).toMatchObject({ errorCode: 'IDENTITY_IN_USE' })
  faults.push('answer')
  expect(await auth.call('confirmMerge')).toMatchObject({ success: true })
})

test("the page's Sign in button sends the same proof again", async () => {
  const { page, context, wallet } = await newBrowser()
  ;(await faultyNetwork(context)).push('request', 'answer')
  await page.goto((await startSite()).url)
  await button(page, 'Test Wallet').click()
  expect(await alertText(page)).toMatch(/reach/)
  await button(page, /^(Sign in|Try again)$/).click()
  await reaches(page, 'AUTHENTICATED')
  expect(wallet.prompts).toHaveLength(1)
})
