import { keepRecent } from '../recent.js'
import { type Allowance, createAllowance } from './allowance.js'
import { waitAtMost } from './wait-at-most.js'

const MAX_NAMES = 10_000
const FRESH_MS = 10 * 60_000
/** How long a name stands in while it cannot be looked up again. Names change hands. */
const USABLE_MS = 24 * 60 * 60_000
/** A failing RPC may be over its quota, and what is left belongs to signature checks. */
const PAUSE_AFTER_FAILURE_MS = 5000
const MAX_WAIT_MS = 1000
/** Look-ups that nobody waits for stop short of the limit, to leave room for those that somebody does. */
const MAX_PENDING_UNAWAITED = 8
export const MAX_PENDING_LOOK_UPS = 32

export interface EnsCache {
  /** Starts a look-up in the background, if one is due. */
  prefetchEnsName(address: string): void
  /** Waits up to a second for a look-up, then answers with what is known. Never rejects. */
  resolveEnsName(address: string): Promise<string | null>
}

export function createEnsCache(
  lookUp: (address: string) => Promise<string | null>,
  clock: () => number,
): EnsCache {
  const names = keepRecent<{ name: string | null; at: number }>(MAX_NAMES)
  const pending = new Map<string, Promise<void>>()
  // A stream of new wallets must not spend the allowance that roles and signatures need of the same RPC.
  const unawaited = createAllowance({ burst: MAX_PENDING_UNAWAITED, everyMs: 1000 }, clock)
  const awaited = createAllowance({ burst: MAX_PENDING_LOOK_UPS, everyMs: 250 }, clock)
  let pausedUntil = 0

  function known(key: string): string | null {
    const entry = names.get(key)
    return entry && clock() - entry.at < USABLE_MS ? entry.name : null
  }

  async function store(key: string): Promise<void> {
    try {
      names.set(key, { name: await lookUp(key), at: clock() })
    } catch {
      // The RPC pool has logged the cause.
      pausedUntil = clock() + PAUSE_AFTER_FAILURE_MS
    }
  }

  /** The look-up under way for the address, if one is due and there is room for it. */
  function refresh(key: string, maxPending: number, allowance: Allowance): Promise<void> | undefined {
    const entry = names.peek(key)
    if (entry && clock() - entry.at < FRESH_MS) return undefined
    if (
      !pending.has(key) &&
      pending.size < maxPending &&
      clock() >= pausedUntil &&
      allowance(0) !== undefined
    ) {
      pending.set(
        key,
        store(key).finally((): boolean => pending.delete(key)),
      )
    }
    return pending.get(key)
  }

  return {
    prefetchEnsName(address: string): void {
      void refresh(address.toLowerCase(), MAX_PENDING_UNAWAITED, unawaited)
    },

    async resolveEnsName(address: string): Promise<string | null> {
      const key = address.toLowerCase()
      const refreshing = refresh(key, MAX_PENDING_LOOK_UPS, awaited)
      if (refreshing) await waitAtMost(refreshing, MAX_WAIT_MS)
      return known(key)
    },
  }
}
