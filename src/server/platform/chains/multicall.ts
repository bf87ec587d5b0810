import { readMany } from './many-reads.js'
import { readByMulticall3 } from './multicall3.js'
import type { Read, ReadResults } from './reads.js'
import { type ChainState, RpcBusy, RpcFailure, RpcTimeout } from './rpc-endpoint.js'

/** Under the cap of EIP-7825. */
const GAS = 15_000_000
const LESS_GAS = 2_000_000
const KEEP_WAY_MS = 5 * 60_000

/**
 * Many reads of one block in one round trip. Undefined if the RPC works but failed this call, which may have
 * been too large for it. An outage throws RpcFailure.
 */
export type Multicall = (chain: ChainState, reads: Read[]) => Promise<ReadResults | undefined>

type Way = (chain: ChainState, reads: Read[]) => Promise<ReadResults>

export function createMulticall(chainId: number, clock: () => number): Multicall {
  const usual: Way = (chain, reads) => readMany(chain, reads, GAS)
  const ways: Way[] = [
    usual,
    // Most providers lower the gas to their cap, but some refuse the call.
    (chain, reads) => readMany(chain, reads, LESS_GAS),
    // The ZK Stack runs no call without a `to`.
    (chain, reads) => readByMulticall3(chain, chainId, reads, GAS),
  ]
  const chosen = new WeakMap<ChainState, { way: Way; until: number }>()

  return async function multicall(chain, reads) {
    const choice = chosen.get(chain)
    const tried = choice && choice.until > clock() ? choice.way : usual
    const answer = await attempt(tried, chain, reads)
    if (!(answer instanceof RpcFailure)) return answer

    // Providers word their limits in many ways. A call with no reads shows whether these were the cause.
    for (const way of new Set([tried, ...ways])) {
      if ((await attempt(way, chain, [])) instanceof RpcFailure) continue
      if (way === tried) return undefined
      chosen.set(chain, { way, until: clock() + KEEP_WAY_MS })
      const again = await attempt(way, chain, reads)
      return again instanceof RpcFailure ? undefined : again
    }
    throw answer
  }
}

/** Gives a failure that another call might avoid, and throws any other. */
async function attempt(way: Way, chain: ChainState, reads: Read[]): Promise<ReadResults | RpcFailure> {
  try {
    return await way(chain, reads)
  } catch (error) {
    if (!(error instanceof RpcFailure) || error instanceof RpcTimeout || error instanceof RpcBusy) throw error
    return error
  }
}
