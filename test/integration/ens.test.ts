import { mainnet } from 'viem/chains'
import { beforeAll, beforeEach, expect, it } from 'vitest'
import { lookUpEnsName, UNIVERSAL_RESOLVER } from '../../src/server/platform/chains/ens-lookup.js'
import { createRpcEndpoint } from '../../src/server/platform/chains/rpc-endpoint.js'
import { type Anvil, startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { deployContract, installEns } from '../support/contracts.js'
import { dropConnection, hang, type RpcProxy, startRpcProxy } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { movableClock, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

// ENS here is EnsStandIn from contracts.sol, on anvil at the Universal Resolver's address.

let anvil: Anvil
let rpc: RpcProxy
let ens: Awaited<ReturnType<typeof installEns>>

beforeAll(async () => {
  anvil = await startAnvil(1)
  cleanUpLater(anvil.stop)
})
beforeEach(async () => {
  ens = await installEns(anvil)
  // One each, so that a background look-up from an earlier test is not counted in a later one.
  rpc = await startRpcProxy(anvil.url)
  cleanUpLater(rpc.stop)
})

const start = (clock?) =>
  startServer({ clock, settings: { WEB3_RPC_1: rpc.url, WEB3_RPC_TIMEOUT_MS: '60000' } })
const waitForName = (server, token, name) => waitFor(async () => (await server.me(token)).ensName === name)

/** Straight to the look-up: through the API, "no name" looks the same as "not known yet". */
function lookUp(address) {
  const endpoint = createRpcEndpoint(rpc.url, { fetch, timeoutMs: 30_000 })
  return lookUpEnsName({ read: (read) => read(endpoint) }, address)
}

it('asks the resolver that viem names for mainnet', () => {
  expect(UNIVERSAL_RESOLVER).toBe(mainnet.contracts.ensUniversalResolver.address)
})

it('gives the primary name for a sign-in on any chain, caches it, and notices a change', async () => {
  const clock = movableClock()
  const server = await start(clock)
  const wallet = newWallet()
  await ens.setName(wallet.address, 'first.eth')
  const { token } = await signIn(server, wallet, { chainId: 8453 })
  await waitForName(server, token, 'first.eth')

  rpc.reset()
  await ens.setName(wallet.address, 'second.eth')
  await signIn(server, wallet)
  expect((await server.me(token)).ensName).toBe('first.eth')
  expect(rpc.requests).toEqual([])
  clock.advance(600)
  await waitForName(server, token, 'second.eth')
})

it("gives a contract wallet its address's name only once it is proven on mainnet", async () => {
  const [owner, chains] = [newWallet(), await Promise.all([1, 8453].map((id) => startAnvil(id)))]
  for (const chain of chains) cleanUpLater(chain.stop)
  const [onMainnet, onBase] = await Promise.all(
    chains.map(async (chain) => {
      const safe = await (await installSafe(chain))([owner])
      await safe.deploy()
      return { address: safe.address, signMessage: ({ message }) => safe.sign(message) }
    }),
  )
  await (await installEns(chains[0])).setName(onMainnet.address, 'treasury.eth')
  const server = await startServer({ settings: { WEB3_RPC_1: chains[0].url, WEB3_RPC_8453: chains[1].url } })
  const { token } = await signIn(server, onBase, { chainId: 8453 })
  await linkWallet(server, token, onMainnet)
  await waitForName(server, token, 'treasury.eth')

  await server.db((db) => db.deleteFrom('wallet_chains').where('chain_id', '=', 1).execute())
  expect((await server.me(token)).ensName).toBeNull()
})

it('gives a name only if it resolves back to the address', async () => {
  const [owner, claimant] = [newWallet().address, newWallet().address]
  await ens.setName(owner, 'famous.eth')
  await ens.setName(claimant, 'famous.eth', owner)
  expect(await Promise.all([owner, claimant, newWallet().address].map(lookUp))).toEqual([
    'famous.eth',
    null,
    null,
  ])
})

it.each([
  ['🚀.eth', true],
  ['Capital.eth', false],
  ['f\u0430mous.eth', false],
  ['zero\u200bwidth.eth', false],
  ['<b>.eth', false],
  [`${'a'.repeat(250)}.long.eth`, false],
])('gives %j only if it is a short name in normal form', async (name, given) => {
  const { address } = newWallet()
  await ens.setName(address, name)
  expect(await lookUp(address)).toBe(given ? name : null)
})

it('does not follow an off-chain look-up', async () => {
  const gateway = await startRpcProxy(anvil.url)
  cleanUpLater(gateway.stop)
  await (await deployContract(anvil, 'OffchainLookupOnly', UNIVERSAL_RESOLVER)).write('setUrl', gateway.url)
  expect(await lookUp(newWallet().address)).toBeNull()
  expect(gateway.requests).toEqual([])
})

it('signs in while the RPC is down, and does not remember the outage as "no name"', async () => {
  const clock = movableClock()
  const server = await start(clock)
  const wallet = newWallet()
  await ens.setName(wallet.address, 'patient.eth')
  Object.assign(rpc, { fault: dropConnection, faultOnly: 'eth_call' })
  const { token } = await signIn(server, wallet)
  await waitFor(() => server.logs.some(({ event }) => event === 'rpc_failed'))
  expect(await server.me(token)).toMatchObject({ web3Wallet: wallet.address.toLowerCase(), ensName: null })

  rpc.reset()
  clock.advance(5)
  await waitForName(server, token, 'patient.eth')
})

it('holds up no sign-in, by key or by contract, while look-ups hang', async () => {
  const server = await start()
  const safe = await (await installSafe(anvil))([newWallet()])
  await safe.deploy()
  const isLookUp = ({ params }) => params[0]?.to === UNIVERSAL_RESOLVER
  rpc.fault = (response, forward) => (isLookUp(rpc.requests.at(-1)) ? hang(response, forward) : forward())

  const results = await Promise.all(Array.from({ length: 40 }, () => signIn(server)))
  expect(results.filter(({ success }) => success)).toHaveLength(40)
  await waitFor(() => rpc.requests.filter(isLookUp).length >= 2)
  const { token } = await signIn(server, {
    address: safe.address,
    signMessage: ({ message }) => safe.sign(message),
  })
  expect(await server.me(token)).toMatchObject({ web3Wallet: safe.address.toLowerCase(), ensName: null })
  expect(rpc.requests.filter(isLookUp)).toHaveLength(2)
})

it('looks nothing up without a mainnet RPC', async () => {
  const server = await startServer({ settings: { WEB3_RPC_8453: rpc.url } })
  const { token } = await signIn(server, newWallet(), { chainId: 8453 })
  expect((await server.me(token)).ensName).toBeNull()
  expect(rpc.requests).toEqual([])
})
