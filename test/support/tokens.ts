import { zeroAddress } from 'viem'
import { startAnvil } from './anvil.js'
import type { Api } from './api.js'
import { cleanUpLater } from './clean-up.js'
import { deployContract } from './contracts.js'
import { startRpcProxy } from './contracts-rpc-proxy.js'

type Holder = { address: string }
const NOBODY = { address: zeroAddress }

/** A chain with OpenZeppelin's three kinds of token, behind an RPC that can count and fail. */
export async function startTokenChain(chainId: number) {
  const anvil = await startAnvil(chainId)
  cleanUpLater(anvil.stop)
  const rpc = await startRpcProxy(anvil.url)
  cleanUpLater(rpc.stop)
  const coin = await deployContract(anvil, 'tokens.sol:Coin')
  const pass = await deployContract(anvil, 'tokens.sol:Pass')
  const item = await deployContract(anvil, 'tokens.sol:Item')
  let passes = 0

  return {
    anvil,
    rpc,
    settings: { [`WEB3_RPC_${chainId}`]: rpc.url },
    coin: { erc20: coin.address, chain: chainId },
    pass: { erc721: pass.address, chain: chainId },
    item: { erc1155: item.address, chain: chainId },
    /** In millionths. */
    moveCoins: (to: Holder, units: bigint, from: Holder = NOBODY) =>
      coin.write('move', from.address, to.address, units),
    giveItems: (to: Holder, id: bigint, amount: bigint) =>
      item.write('move', zeroAddress, to.address, [id], [amount]),
    /** Gives a function that moves the new pass on, by default to nobody. */
    async givePass(to: Holder) {
      const id = ++passes
      await pass.write('move', to.address, id)
      return (next: Holder = NOBODY) => pass.write('move', next.address, id)
    },
    givePasses: (to: Holder[]) =>
      pass.write(
        'giveEach',
        to.map(({ address }) => address),
      ),
    calls: () => rpc.requests.filter(({ method }) => method === 'eth_call').length,
  }
}

export const standingOf = (api: Api, token: string) =>
  api.call('{ validateToken { roles unknownRoles } }', {}, { token })

export const rolesOf = async (api: Api, token: string) => (await standingOf(api, token)).roles

export const askGate = (api: Api, path: string, token?: string, headers = {}, method = 'GET') =>
  fetch(`${api.url}/auth/${path}`, {
    method,
    redirect: 'manual',
    headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
  })
