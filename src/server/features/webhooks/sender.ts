import type { Uses } from '../../core/parts.js'
import { transact } from '../../platform/db/transact.js'
import { type Attempt, attempt } from './attempt.js'
import { createLeases } from './leases.js'
import type { Listener } from './listener.js'
import { type Outcome, store } from './outcomes.js'
import { type Claimed, claim } from './queue.js'

const CONCURRENCY = 16

/** The attempts that one process has under way for one listener. Its functions are called one at a time. */
export interface Sender {
  /** Stores the outcomes so far and starts attempts in the places that are free, in one transaction. */
  advance(): Promise<void>
  hasOutcomes(): boolean
  hasRoom(): boolean
  /** No attempt is under way, and every outcome is stored. */
  isIdle(): boolean
  /** Whether a whole round of attempts has failed since the last success. */
  isFailing(): boolean
  /** Gives the attempts under way this long, and hands the unfinished back to the queue. */
  finish(graceMs: number): Promise<void>
}

export function createSender(
  parts: Uses<'db' | 'logger' | 'metrics'>,
  listener: Listener,
  onOutcome: (stillUnderWay: number) => void = () => {},
): Sender {
  const underWay = new Set<Attempt>()
  const outcomes: Outcome[] = []
  const leases = createLeases(parts.db)
  let failuresInARow = 0

  async function storeAndStart(room: number): Promise<void> {
    const stored = [...outcomes]
    if (stored.length + room === 0) return
    const claimed = await transact(parts.db, async (tx) => {
      await store(tx, stored)
      return room > 0 ? claim(tx, listener.name, room) : []
    })
    // Only now, so that an outage of the database loses no outcome.
    outcomes.splice(0, stored.length)
    for (const delivery of claimed) start(delivery)
  }

  function start(delivery: Claimed): void {
    const started = attempt(parts, listener, delivery)
    leases.hold(delivery)
    underWay.add(started)
    void started.outcome.then((outcome) => {
      // What is left of the lease is for storing the outcome.
      leases.letGo(delivery)
      underWay.delete(started)
      outcomes.push(outcome)
      failuresInARow = outcome.kind === 'delivered' ? 0 : failuresInARow + 1
      onOutcome(underWay.size)
    })
  }

  return {
    advance: () => storeAndStart(CONCURRENCY - underWay.size),
    hasOutcomes: () => outcomes.length > 0,
    hasRoom: () => underWay.size < CONCURRENCY,
    isIdle: () => underWay.size + outcomes.length === 0,
    isFailing: () => failuresInARow >= CONCURRENCY,
    async finish(graceMs) {
      const timer = setTimeout(() => {
        for (const unfinished of underWay) unfinished.interrupt()
      }, graceMs)
      await Promise.all([...underWay].map(({ outcome }) => outcome))
      clearTimeout(timer)
      await storeAndStart(0)
    },
  }
}
