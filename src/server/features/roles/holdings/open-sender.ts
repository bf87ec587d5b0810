import type { Uses } from '../../../core/parts.js'
import type { Track } from '../../../platform/background/loose-ends.js'
import { createMulticall } from '../../../platform/chains/multicall.js'
import { RpcDeclined } from '../../../platform/chains/rpc-endpoint.js'
import { createRpcPool } from '../../../platform/chains/rpc-pool.js'
import type { Caller } from './read-amounts.js'

const MAX_WAITING = 1024

export type ChainParts = Uses<'settings' | 'fetch' | 'clock' | 'logger'> & { track?: Track }

/** Each has a queue of its own, so that look-ups cannot hold up a signature's check. An outage is RPC_UNAVAILABLE. */
export function openSender(
  { settings, ...parts }: ChainParts,
  chainId: number,
  maxRunning: number,
): Caller['send'] {
  const pool = createRpcPool({
    ...parts,
    chainId,
    urls: settings.rpcUrls.get(chainId) ?? [],
    timeoutMs: settings.rpcTimeoutMs,
    maxRunning,
    maxWaiting: MAX_WAITING,
    readsDuringCheck: true,
  })
  const multicall = createMulticall(chainId, parts.clock)
  return (reads) =>
    pool
      .read((chain) => multicall(chain, reads))
      .catch((error) => (error instanceof RpcDeclined ? undefined : Promise.reject(error)))
}
