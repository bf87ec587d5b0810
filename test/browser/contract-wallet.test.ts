import { afterAll, beforeAll, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { installSafe } from '../support/contracts-safe.js'
import {
  addMethod,
  button,
  connect,
  eventually,
  newBrowser,
  reaches,
  signInOnCard,
} from './support/browser.js'
import { startSite } from './support/site.js'
import { claimsOf, savedToken } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const [MAINNET, BASE] = [1, 8453]
const planners = {}
let chains = []
let server = null

beforeAll(async () => {
  chains = await Promise.all([MAINNET, BASE].map((chainId) => startAnvil(chainId)))
  for (const chain of chains) planners[chain.chainId] = await installSafe(chain)
  const settings = Object.fromEntries(chains.map(({ chainId, url }) => [`WEB3_RPC_${chainId}`, url]))
  server = await startSite({ settings })
})
afterAll(() => Promise.all(chains.map((chain) => chain.stop())))

/** A browser whose wallet is a Safe, deployed at one address on both chains and connected to Base. */
async function browserWithSafe() {
  const owner = newAccount()
  const safes = {}
  for (const chainId of [MAINNET, BASE]) {
    safes[chainId] = await planners[chainId]([owner])
    await safes[chainId].deploy()
  }
  const browser = await newBrowser()
  const { wallet } = browser
  wallet.chainId = BASE
  wallet.account = {
    address: safes[BASE].address,
    signMessage: ({ message }) => safes[wallet.chainId].sign(message),
  }
  return { ...browser, safes }
}

test('on a chain that it is not proven on, the page offers the switch', async () => {
  const { page, wallet } = await browserWithSafe()
  const { userId } = claimsOf(await signInOnCard(page, server.url))
  await button(page, 'Log out').click()
  await wallet.switchChain(MAINNET)
  await button(page, 'Sign in').click()
  await reaches(page, 'ERROR')

  await button(page, 'Switch to Base').click()
  await reaches(page, 'AUTHENTICATED')
  expect(claimsOf(await savedToken(page))).toMatchObject({ userId, chain_id: BASE })
})

test('its owner adds another chain from the account panel', async () => {
  const { page, wallet } = await browserWithSafe()
  const { userId } = claimsOf(await signInOnCard(page, server.url))
  await wallet.switchChain(MAINNET)
  await addMethod(page, 'Add wallet')
  await button(page, 'Link a smart account on this network').click()
  await button(page, 'Add a method').waitFor()

  await button(page, 'Log out').click()
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
  expect(claimsOf(await savedToken(page))).toMatchObject({ userId, chain_id: MAINNET })
})

test('after an RPC outage the same signature is sent again, with no new prompt', async () => {
  const { page, wallet } = await browserWithSafe()
  const outage = { success: false, errorCode: 'RPC_UNAVAILABLE', error: 'The chain cannot be reached.' }
  await page.route('**/graphql', (route) =>
    route.request().postData().includes('authenticateWithSiwe')
      ? route.fulfill({ json: { data: { authenticateWithSiwe: outage } } })
      : route.continue(),
  )
  await page.goto(server.url)
  await connect(page)
  await reaches(page, 'ERROR')
  await page.unrouteAll()
  await button(page, 'Sign in').click()
  await reaches(page, 'AUTHENTICATED')
  expect(wallet.prompts).toHaveLength(1)
})

test('after an owner change, the next refresh ends the session', async () => {
  const { page, safes, calls } = await browserWithSafe()
  await page.clock.install()
  await signInOnCard(page, server.url)
  await safes[BASE].replaceFirstOwner(newAccount())
  server.clock.advance(13 * 3600)
  await page.clock.fastForward('13:00:00')
  await eventually(() => savedToken(page)).toBeNull()
  expect(calls).toContain('refreshSession')
})
