import type { Rate } from '../../../platform/chains/allowance.js'
import type { Breaker } from './breaker.js'
import { createLane, type Lane } from './lane.js'
import { type ChainParts, openSender } from './open-sender.js'
import { type Answer, type Caller, type Question, readAmounts } from './read-amounts.js'

const COMMON = { gas: 200_000, maxRunning: 12, pace: { burst: 6, everyMs: 150 } }
/** A read may use all the gas that the call has. */
const COSTLY = { gas: 0xffff_ffff, maxRunning: 4, pace: { burst: 4, everyMs: 400 } }
const STAYS_COSTLY_MS = 10 * 60_000
const STAYS_TOO_COSTLY_MS = 30_000

/** An outage throws RPC_UNAVAILABLE. */
export type Ask = (question: Question) => Promise<Answer>

/**
 * All users and assets of a chain share one lane of calls, where each read has little gas. A question that
 * needs more moves to a lane of its asset's own, where it holds up no other asset.
 */
export function createSharedCalls(parts: ChainParts, chainId: number, watch: Breaker['watch']): Ask {
  const { clock, settings } = parts
  const sendCommon = openSender(parts, chainId, COMMON.maxRunning)
  const sendCostly = openSender(parts, chainId, COSTLY.maxRunning)
  const common = openLane((reads) => watch(sendCommon(reads)), COMMON)
  const costly = new Map<string, { lane: Lane; costlyUntil: number; tooCostlyUntil: number }>()

  function openLane(send: Caller['send'], { gas, pace }: { gas: number; pace: Rate }): Lane {
    const read = (questions: Question[]) => readAmounts({ send, gas, clock }, questions)
    return createLane({ read, pace, maxWaitMs: settings.rpcTimeoutMs })
  }

  return async (question) => {
    const { key } = question.asset
    const first = (costly.get(key)?.costlyUntil ?? 0) > clock() ? undefined : await common(question)
    if (typeof first === 'object') return first

    const own = costly.get(key) ?? { lane: openLane(sendCostly, COSTLY), costlyUntil: 0, tooCostlyUntil: 0 }
    costly.set(key, own)
    if (first === 'costly asset') own.costlyUntil = clock() + STAYS_COSTLY_MS
    const second = own.tooCostlyUntil > clock() ? undefined : await own.lane(question)
    if (typeof second === 'object') return second

    if (second === 'costly asset') own.tooCostlyUntil = clock() + STAYS_TOO_COSTLY_MS
    return { trip: { startedAt: clock(), decimals: 0 }, amounts: question.wallets.map(() => 'too costly') }
  }
}
