import { LRUCache } from 'lru-cache'
import type { Amount, Asset } from '../asset.js'
import { LAST_KNOWN_SECONDS } from '../settings.js'
import type { Answer, Problem, Question, Trip } from './read-amounts.js'

const MAX_WALLETS = 100_000
/** One for each wallet and asset. */
const MAX_ENTRIES = 1_000_000
const FAILURE_FRESH_MS = 30_000
const OLDER_BLOCK_FRESH_MS = 3000
const JUST_NOW_MS = 1000

/** Of one wallet and one asset. */
interface Entry {
  /** The latest look, whatever came of it. */
  looked: Trip
  /** How many of the user's wallets it was for. */
  together: number
  freshUntil: number
  problem?: Problem
  /** The look that stands. It is an earlier one where the latest failed, or saw an older block. */
  standing?: Trip
  units?: bigint
}

/** What some wallets hold together. If it is not `complete`, they hold at least this. */
export interface Held extends Amount {
  complete: boolean
  problem?: Problem
}

export interface HoldingsCache {
  /** Whether one call has looked at all of these wallets within the TTL. */
  isFresh(asset: Asset, wallets: readonly string[]): boolean
  /** One request may judge all of a user's wallets, and then only some of them. */
  wereJustSeenWithOthers(asset: Asset, wallets: readonly string[]): boolean
  held(asset: Asset, wallets: readonly string[]): Held
  remember(question: Question, answer: Answer): void
}

export function createHoldingsCache(
  clock: () => number,
  ttlMs: number,
  maxEntries = MAX_ENTRIES,
): HoldingsCache {
  const records = new LRUCache<string, Map<string, Entry>>({
    max: MAX_WALLETS,
    maxSize: maxEntries,
    sizeCalculation: (record) => record.size,
  })

  function update(
    { asset, wallets }: Question,
    before: Entry | undefined,
    trip: Trip,
    amount: bigint | Problem,
  ): Entry {
    const [units, problem] = typeof amount === 'bigint' ? [amount] : [undefined, amount]
    // A token that fails is broken for now. A `call` that fails may be the contract's way of saying no.
    const tells = !problem || (asset.kind === 'CALL' && problem !== 'too costly')
    const stands = tells && !isOlder(trip, before?.standing)
    const lifetime = Math.min(ttlMs, problem ? FAILURE_FRESH_MS : stands ? ttlMs : OLDER_BLOCK_FRESH_MS)
    if (!stands && before && before.looked.startedAt > trip.startedAt) return before
    // Written out, since an object that is made by a spread takes about three times the memory.
    return {
      looked: trip,
      together: wallets.length,
      freshUntil: trip.startedAt + lifetime,
      problem,
      standing: stands ? trip : before?.standing,
      units: stands ? units : before?.units,
    }
  }

  return {
    isFresh({ key }, wallets) {
      const now = clock()
      let trip: Trip | undefined
      return wallets.every((wallet) => {
        const entry = records.get(wallet)?.get(key)
        trip ??= entry?.looked
        return entry !== undefined && entry.looked === trip && entry.freshUntil > now
      })
    },

    wereJustSeenWithOthers: ({ key }, wallets) =>
      wallets.every((wallet) => {
        const entry = records.get(wallet)?.get(key)
        return entry && entry.together > wallets.length && entry.looked.startedAt + JUST_NOW_MS > clock()
      }),

    held({ key }, wallets) {
      const oldest = clock() - LAST_KNOWN_SECONDS * 1000
      const sums = new Map<Trip, { units: bigint; wallets: number }>()
      let problem: Problem | undefined
      for (const wallet of wallets) {
        const entry = records.get(wallet)?.get(key)
        problem ??= entry?.problem
        if (entry?.units === undefined || !entry.standing || entry.standing.startedAt < oldest) continue
        const sum = sums.get(entry.standing) ?? { units: 0n, wallets: 0 }
        sums.set(entry.standing, { units: sum.units + entry.units, wallets: sum.wallets + 1 })
      }
      let most: Held = { units: 0n, decimals: 0, complete: wallets.length === 0, problem }
      for (const [{ decimals }, { units, wallets: counted }] of sums) {
        if (units >= most.units) most = { units, decimals, complete: counted === wallets.length, problem }
      }
      return most
    },

    remember(question, { trip, amounts }) {
      const { asset, wallets } = question
      for (const [index, wallet] of wallets.entries()) {
        const record = records.get(wallet) ?? new Map<string, Entry>()
        const before = record.get(asset.key)
        // A record is measured only when it is put in.
        if (!before) records.delete(wallet)
        record.set(asset.key, update(question, before, trip, amounts[index] as bigint | Problem))
        records.set(wallet, record)
      }
    },
  }
}

/** A provider's nodes lag by different amounts, and answers can overtake each other. */
function isOlder({ block = 0n, startedAt }: Trip, than: Trip | undefined): boolean {
  if (than?.block === undefined) return false
  return block === than.block ? startedAt < than.startedAt : block < than.block
}
