import type { Chain } from 'viem'
import { arbitrum, mainnet, polygon, sepolia } from 'viem/chains'

/** All that a wallet needs to add a chain. viem's own OP Stack chains would bring its code for transactions. */
const rollup = (id: number, name: string, rpc: string, explorer: string): Chain => ({
  id,
  name,
  nativeCurrency: mainnet.nativeCurrency,
  rpcUrls: { default: { http: [rpc] } },
  blockExplorers: { default: { name, url: explorer } },
})

/** The chains that the page knows without loading viem's whole list. */
export const COMMON_CHAINS: Chain[] = [
  mainnet,
  rollup(8453, 'Base', 'https://mainnet.base.org', 'https://basescan.org'),
  rollup(10, 'OP Mainnet', 'https://mainnet.optimism.io', 'https://optimistic.etherscan.io'),
  arbitrum,
  polygon,
  sepolia,
]
