import { AuthError } from '../../../../shared/errors.js'
import { type Allowance, createAllowance, type Rate } from '../../../platform/chains/allowance.js'
import { waitAtMost } from '../../../platform/chains/wait-at-most.js'
import { keepRecent } from '../../../platform/recent.js'
import type { Asset } from '../asset.js'
import { createBreaker } from './breaker.js'
import { createHoldingsCache, type HoldingsCache } from './cache.js'
import { describeProblem } from './describe-problem.js'
import type { ChainParts } from './open-sender.js'
import type { Problem, Question } from './read-amounts.js'
import { createSharedCalls } from './shared-calls.js'

/** Enough to sign in, look, buy and look again, but not to spend the RPC's allowance in a loop. */
const LOOKS_AFRESH: Rate = { burst: 4, everyMs: 2000 }
const MAX_COUNTED_USERS = 10_000
const SLOW_TRIP_MS = 700
/** With time for a turn in the lane. */
const BRIEF_MS = SLOW_TRIP_MS + 150

interface Look {
  wallets: readonly string[]
  /** All of these are read, so that the next role costs no second round trip. */
  assets: readonly Asset[]
  /** Those that are waited for. */
  needed: readonly Asset[]
  /** Even if what is known is fresh. */
  afresh?: boolean
  /** Waits only a moment, and not at all for an RPC that is silent. The reading goes on. */
  briefly?: boolean
}

export interface ChainHoldings extends Pick<HoldingsCache, 'isFresh' | 'held'> {
  /** Asks the chain for what is not fresh. Never throws for an outage. */
  freshen(look: Look): Promise<unknown>
}

/** Joins the three parts: the cache, the shared calls and the breaker. */
export function createChainHoldings(parts: ChainParts, chainId: number, ttlMs: number): ChainHoldings {
  const { clock, logger } = parts
  const cache = createHoldingsCache(clock, ttlMs)
  const breaker = createBreaker(clock)
  const ask = createSharedCalls(parts, chainId, breaker.watch)
  const underWay = new Map<string, Promise<void>>()
  const allowances = keepRecent<Allowance>(MAX_COUNTED_USERS)
  const warnedUntil = new Map<string, number>()

  function mayLookAfresh(user: string): boolean {
    const allowance = allowances.get(user) ?? createAllowance(LOOKS_AFRESH, clock)
    allowances.set(user, allowance)
    return allowance(0) !== undefined
  }

  function warn(asset: Asset, problem: Problem): void {
    if ((warnedUntil.get(asset.key) ?? 0) > clock()) return
    warnedUntil.set(asset.key, clock() + ttlMs)
    logger.warn(
      { event: 'contract_unreadable', chainId, contract: asset.contract },
      `the contract ${describeProblem(asset, problem)}: run \`siwegate doctor\``,
    )
  }

  async function read(question: Question): Promise<void> {
    try {
      const answer = await ask(question)
      cache.remember(question, answer)
      const problem = answer.amounts.find((amount) => typeof amount === 'string')
      if (problem) warn(question.asset, problem)
    } catch (error) {
      if (!(error instanceof AuthError)) throw error
    }
  }

  /** A look afresh joins no reading that is under way, which may be from before a purchase. */
  function readingOf(question: Question, user: string, afresh: boolean): Promise<void> | undefined {
    const key = `${question.asset.key} ${user}`
    const isDue = afresh || !(underWay.has(key) || cache.isFresh(question.asset, question.wallets))
    if (!isDue || !breaker.admits()) return underWay.get(key)
    const reading = read(question)
    const forget = (): boolean => underWay.get(key) === reading && underWay.delete(key)
    underWay.set(key, reading)
    reading.then(forget, forget)
    parts.track?.(reading)
    return reading
  }

  return {
    isFresh: cache.isFresh,
    held: cache.held,

    async freshen({ wallets, assets, needed, afresh, briefly }) {
      if (wallets.length === 0) return
      const user = wallets.toSorted().join()
      const anew =
        Boolean(afresh) &&
        !needed.every((asset) => cache.wereJustSeenWithOthers(asset, wallets)) &&
        mayLookAfresh(user)
      const readings = new Map(assets.map((asset) => [asset.key, readingOf({ asset, wallets }, user, anew)]))
      const awaited = needed.flatMap(({ key }) => readings.get(key) ?? [])
      if (!briefly) return Promise.all(awaited)
      if (awaited.length > 0 && !breaker.isSilent(SLOW_TRIP_MS))
        return waitAtMost(Promise.all(awaited), BRIEF_MS)
    },
  }
}
