import { readMany } from './many-reads.js'
import { readByMulticall3 } from './multicall3.js'
import type { Read, ReadResults } from './reads.js'
import { type ChainState, RpcBusy, RpcDeclined, RpcFailure, RpcTimeout } from './rpc-endpoint.js'

/** Under the cap of EIP-7825. */
const GAS = 15_000_000
const LESS_GAS = 2_000_000
const KEEP_WAY_MS = 5 * 60_000

type Way = (chain: ChainState, reads: Read[]) => Promise<ReadResults>

/** Many reads of one block in one round trip. Throws RpcDeclined, or another RpcFailure for an outage. */
export function createMulticall(chainId: number, clock: () => number): Way {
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
      // A failure that has passed must not be taken for a limit, or be blamed on a contract.
      let again = await attempt(tried, chain, reads)
      if (again instanceof RpcFailure && way !== tried) {
        chosen.set(chain, { way, until: clock() + KEEP_WAY_MS })
        again = await attempt(way, chain, reads)
      }
      if (again instanceof RpcFailure) throw new RpcDeclined(again.message)
      return again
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
