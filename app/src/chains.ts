import type { Chain } from 'viem'
import { mainnet } from 'viem/chains'
import type { Config } from 'wagmi'
import { COMMON_CHAINS } from './common-chains.js'
import { texts } from './texts.js'

/** Turns CAIP-2 ids into chains. An uncommon one has only its id until `completeChains`. */
export function resolveChains(caipIds: string[]): [Chain, ...Chain[]] {
  const ids = caipIds.filter((id) => id.startsWith('eip155:')).map((id) => Number(id.split(':')[1]))
  const [first = mainnet, ...rest] = ids.map(
    (id) => COMMON_CHAINS.find((chain) => chain.id === id) ?? unknownChain(id),
  )
  return [first, ...rest]
}

/** viem's whole list is large, so it is loaded only for an uncommon chain, and once there is a wallet to switch. */
export async function completeChains(wagmi: Config): Promise<void> {
  const uncommon = wagmi.chains.filter((chain) => !COMMON_CHAINS.includes(chain))
  if (uncommon.length === 0) return
  const { allChains } = await import('./all-chains.js')
  // In place, because the connectors hold these objects.
  for (const chain of uncommon)
    Object.assign(
      chain,
      allChains.find(({ id }) => id === chain.id),
    )
  wagmi._internal.chains.setState([...wagmi.chains])
}

function unknownChain(id: number): Chain {
  return {
    id,
    name: texts.unnamedNetwork(id),
    nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
    rpcUrls: { default: { http: [] } },
  }
}
