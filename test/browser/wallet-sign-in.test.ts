import { expect, test } from 'vitest'
import { alertText, button, connect, eventually, newBrowser, reaches, signIn } from './support/browser.js'
import { startSite } from './support/site.js'
import { claimsOf, disconnect, outlastAutoPrompt, savedToken, statusOf } from './support/tab.js'

const server = await startSite()

test('connect, sign once, reload with no prompt, and be logged out on disconnecting', async () => {
  const { page, wallet } = await newBrowser()
  const token = await signIn(page, server.url)
  expect(await server.validate(token)).toMatchObject({ valid: true, web3Wallet: wallet.address })
  expect(wallet.prompts[0]).toMatch(`localhost:${server.port} wants you to sign in`)

  await page.reload()
  await reaches(page, 'AUTHENTICATED')
  expect(await savedToken(page)).toBe(token)

  await disconnect(page)
  await reaches(page, 'IDLE')
  expect(await savedToken(page)).toBeNull()
  await server.isRevoked(token)
  expect(wallet.prompts).toHaveLength(1)
})

test('a refusal is not asked again until a reload, but the Sign in button works', async () => {
  const { page, wallet } = await newBrowser()
  wallet.signingError = { code: 4001, message: 'No.' }
  await page.goto(server.url)
  await connect(page)
  await reaches(page, 'REJECTED')
  await page.getByText('You declined the request').waitFor()

  await button(page, 'Back').click()
  await disconnect(page)
  await connect(page)
  await button(page, 'Sign in').waitFor()
  await outlastAutoPrompt(page)
  expect(wallet.prompts).toHaveLength(1)

  await page.reload()
  await reaches(page, 'REJECTED')
  expect(wallet.prompts).toHaveLength(2)

  wallet.signingError = null
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
})

test('a refusal is REJECTED however the wallet spells it, and nothing else is', async () => {
  const { page, wallet } = await newBrowser()
  wallet.signingError = { code: 5000, message: 'No.' }
  await page.goto(server.url)
  await connect(page)
  await reaches(page, 'REJECTED')

  for (const [error, status] of [
    [{ code: -32000, message: 'Failed', data: { code: 5000 } }, 'REJECTED'],
    [{ code: -32603, message: 'Device is locked' }, 'ERROR'],
    [{ code: -32603, message: 'Failed', data: { originalError: { code: 4001 } } }, 'REJECTED'],
  ]) {
    wallet.signingError = error
    const before = wallet.prompts.length
    await button(page, 'Sign in').click()
    await eventually(() => wallet.prompts.length).toBe(before + 1)
    await reaches(page, status)
  }
})

test('a pending request says to open the wallet, and is not retried', async () => {
  const { page, wallet } = await newBrowser()
  wallet.signingError = { code: -32002, message: 'Already pending' }
  await page.goto(server.url)
  await connect(page)
  expect(await alertText(page)).toMatch('Open the wallet')
  await outlastAutoPrompt(page)
  expect(await statusOf(page)).toBe('ERROR')
  expect(wallet.prompts).toHaveLength(1)
})

test('a prompt that is never answered can be cancelled, and a late signature goes nowhere', async () => {
  const { page, wallet, calls } = await newBrowser()
  const answer = wallet.hold('personal_sign')
  await page.goto(server.url)
  await connect(page)
  await eventually(() => wallet.prompts.length).toBe(1)
  await button(page, 'Cancel').click()
  await reaches(page, 'REJECTED')

  answer()
  await outlastAutoPrompt(page)
  expect(calls).not.toContain('authenticateWithSiwe')
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
})

test('when the automatic prompt is swallowed, the Sign in button signs at once', async () => {
  const { page, wallet, countCalls } = await newBrowser()
  wallet.hold('personal_sign')
  await page.goto(server.url)
  await connect(page)
  await eventually(() => wallet.prompts.length).toBe(1)

  // The first prompt stays unanswered for good.
  wallet.hold('personal_sign')()
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
  expect(wallet.prompts).toHaveLength(2)
  expect(countCalls('generateSiweMessage')).toBe(1)
})

test('a token that arrives after the account has changed is discarded and revoked', async () => {
  const { page, wallet } = await newBrowser()
  let lateToken = null
  await page.route('**/graphql', async (route) => {
    if (lateToken || !route.request().postData().includes('authenticateWithSiwe')) return route.continue()
    const response = await route.fetch()
    lateToken = (await response.json()).data.authenticateWithSiwe.token
    await wallet.switchAccount()
    await route.fulfill({ response })
  })

  const token = await signIn(page, server.url)
  expect(claimsOf(token).web3_wallet).toBe(wallet.address)
  expect(claimsOf(lateToken).web3_wallet).not.toBe(wallet.address)
  await server.isRevoked(lateToken)
})

test('on a wrong network nothing prompts, and the card offers the switch', async () => {
  const { page, wallet } = await newBrowser()
  Object.assign(wallet, { chainId: 56, refusesChainSwitch: true })
  await page.goto(server.url)
  await connect(page)
  await page.getByRole('heading', { name: 'Wrong network' }).waitFor()
  await outlastAutoPrompt(page)
  expect(wallet.prompts).toEqual([])

  wallet.refusesChainSwitch = false
  await button(page, 'Switch to Base').click()
  await reaches(page, 'AUTHENTICATED')
  expect(wallet.prompts).toEqual([expect.stringContaining('Chain ID: 8453')])
})

test('a logout is not followed by a prompt, even after a reload', async () => {
  const { page, wallet } = await newBrowser()
  const token = await signIn(page, server.url)
  await button(page, 'Log out').click()
  await server.isRevoked(token)
  await outlastAutoPrompt(page)

  await page.reload()
  await button(page, 'Sign in').waitFor()
  await outlastAutoPrompt(page)
  expect(await statusOf(page)).toBe('IDLE')
  expect(wallet.prompts).toHaveLength(1)

  await disconnect(page)
  await connect(page)
  await reaches(page, 'AUTHENTICATED')
})

test("the app's refusal is shown as text", async () => {
  const refusal = '<b>Holders</b> only.'
  const strict = await startSite({ hooks: { authorize: () => ({ allow: false, reason: refusal }) } })
  const { page } = await newBrowser()
  await page.goto(strict.url)
  await connect(page)
  expect(await alertText(page)).toBe(refusal)
})
