import type { UpdateQueryBuilder, UpdateResult } from 'kysely'
import { AT_ONCE } from '../../core/deliveries/outbox.js'
import { frequentQuery, type Slot } from '../../platform/db/frequent-query.js'
import type { Db, DeliveryState, Tables } from '../../platform/db/tables.js'
import { after, type Claimed } from './queue.js'

export interface Outcome {
  delivery: Claimed
  kind: 'delivered' | 'postponed' | 'failed' | 'interrupted'
  result?: string
  /** Until the next attempt, when it is postponed. */
  waitMs?: number
}

/** Outcomes that are alike, as most are, share a statement. */
export async function store(tx: Db, outcomes: Outcome[]): Promise<void> {
  const alike = new Map<string, { outcome: Outcome; ids: number[] }>()
  for (const outcome of outcomes) {
    const { delivery, kind, result, waitMs } = outcome
    const key = `${delivery.attempts} ${kind} ${waitMs} ${result}`
    const group = alike.get(key) ?? { outcome, ids: [] }
    group.ids.push(delivery.id)
    alike.set(key, group)
  }
  for (const { outcome, ids } of alike.values()) await storeFor(tx, ids, outcome)
}

const storeFinished = frequentQuery((db, ids, attempts, state, result) =>
  release(db, ids, attempts).set({
    state: state.value<DeliveryState>(),
    next_attempt_at: null,
    last_result: result.value<string>(),
  }),
)
const storePostponed = frequentQuery((db, ids, attempts, waitMs, result) =>
  release(db, ids, attempts).set({
    next_attempt_at: after(db, waitMs.value()),
    last_result: result.value<string>(),
  }),
)
const storeInterrupted = frequentQuery((db, ids, attempts) =>
  release(db, ids, attempts).set({ next_attempt_at: AT_ONCE }),
)

function storeFor(
  tx: Db,
  ids: number[],
  { delivery: { attempts }, kind, result = '', waitMs = 0 }: Outcome,
): Promise<unknown> {
  if (kind === 'interrupted') return storeInterrupted(tx, ids, attempts)
  if (kind === 'postponed') return storePostponed(tx, ids, attempts, waitMs, result)
  return storeFinished(tx, ids, attempts, kind, result)
}

function release(
  db: Db,
  ids: Slot,
  attempts: Slot,
): UpdateQueryBuilder<Tables, 'deliveries', 'deliveries', UpdateResult> {
  return (
    db
      .updateTable('deliveries')
      .set({ leased: 0 })
      .where(ids.has('id'))
      // A sender that outstayed its lease leaves the row to the one that has claimed it since.
      .where('attempts', '=', attempts.value<number>())
  )
}
