import type { Address } from 'viem'
import { AuthError } from '../../../shared/errors.js'
import type { Track } from '../background/loose-ends.js'
import type { Logger } from '../observability/logger.js'
import { askWallet } from './contract-signature.js'
import { createEnsCache, type EnsCache, MAX_PENDING_LOOK_UPS } from './ens-cache.js'
import { lookUpEnsName } from './ens-lookup.js'
import { loadViem, loadViemEns, preload } from './load-viem.js'
import type { ChainState } from './rpc-endpoint.js'
import { createRpcPool, type RpcPool } from './rpc-pool.js'

const MAINNET = 1
// Each chain has its own queue, and ENS another, so that a slow one holds up no other.
const SIGNATURE_LIMITS = { maxRunning: 16, maxWaiting: 256 }
const ENS_LIMITS = { maxRunning: 2, maxWaiting: MAX_PENDING_LOOK_UPS, maxRetries: 0 }

const NO_ENS: EnsCache = {
  prefetchEnsName: (): void => {},
  resolveEnsName: async (): Promise<null> => null,
}

export interface ChainReaderOptions {
  /** For each chain id, RPC URLs in fallback order. */
  rpcUrls: ReadonlyMap<number, readonly string[]>
  timeoutMs: number
  fetch: typeof fetch
  clock: () => number
  logger: Logger
  track?: Track
}

interface ContractSignatureInput {
  chainId: number
  address: string
  hash: Uint8Array
  signature: Uint8Array
}

export interface ChainReader extends EnsCache {
  hasRpc(chainId: number): boolean
  /** By ERC-1271, 6492, 8010 or the chain's own rule. False is the chain's no; an outage is RPC_UNAVAILABLE. */
  isValidContractSignature(input: ContractSignatureInput): Promise<boolean>
}

export function createChainReader(options: ChainReaderOptions): ChainReader {
  const pools = new Map<number, RpcPool>()
  for (const [chainId, urls] of options.rpcUrls) {
    if (urls.length > 0) pools.set(chainId, createRpcPool({ ...options, ...SIGNATURE_LIMITS, chainId, urls }))
  }
  if (pools.size > 0) preload(loadViem)

  return {
    ...createEns(options),

    hasRpc: (chainId: number): boolean => pools.has(chainId),

    async isValidContractSignature({
      chainId,
      address,
      hash,
      signature,
    }: ContractSignatureInput): Promise<boolean> {
      const pool = pools.get(chainId)
      if (!pool) throw rpcNotConfigured(chainId)
      const viem = await loadViem()
      const signed = {
        chainId,
        address: viem.getAddress(address),
        hash: viem.toHex(hash),
        signature: viem.toHex(signature),
      }
      return pool.read((chain: ChainState): Promise<boolean> => askWallet(viem, chain, signed))
    },
  }
}

export function rpcNotConfigured(chainId: number): AuthError {
  return new AuthError(
    'RPC_NOT_CONFIGURED',
    `This looks like a smart wallet's signature, and the server has no RPC to check it on chain ${chainId} (setting WEB3_RPC_${chainId}).`,
  )
}

function createEns(options: ChainReaderOptions): EnsCache {
  const urls = options.rpcUrls.get(MAINNET)
  if (!urls?.length) return NO_ENS
  preload(loadViemEns)
  const pool = createRpcPool({ ...options, ...ENS_LIMITS, chainId: MAINNET, urls })
  return createEnsCache((address: string): Promise<string | null> => {
    const lookUp = lookUpEnsName(pool, address as Address)
    options.track?.(lookUp)
    return lookUp
  }, options.clock)
}
