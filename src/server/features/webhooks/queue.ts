import {
  type CompiledQuery,
  type Expression,
  type ExpressionBuilder,
  type Selectable,
  type SqlBool,
  sql,
} from 'kysely'
import { compileOnce } from '../../platform/db/compile-once.js'
import { databaseTime, isPostgres } from '../../platform/db/dialect.js'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import type { Db, DeliveriesTable, ListenerName } from '../../platform/db/tables.js'

// All times here are the database's, so replicas whose clocks differ agree on who holds a delivery.

/** How long a claim keeps other senders away unless it is renewed, and so how long a frozen or killed sender's deliveries wait. */
const LEASE_MS = 5000

const CLAIMED = [
  'id',
  'listener',
  'event_id',
  'type',
  'user_id',
  'data',
  'identifier',
  'created_at',
  'attempts',
] as const

export type Claimed = Pick<Selectable<DeliveriesTable>, (typeof CLAIMED)[number]>

/** An event waits for the first answer to its user's earlier ones, so a listener that works gets them in order. */
function isNextInLine(
  eb: ExpressionBuilder<{ deliveries: DeliveriesTable }, 'deliveries'>,
): Expression<SqlBool> {
  const firstUnanswered = eb
    .selectFrom('deliveries as earlier')
    .select('earlier.id')
    .whereRef('earlier.user_id', '=', 'deliveries.user_id')
    .whereRef('earlier.id', '<', 'deliveries.id')
    // Spelled so that no index serves it: the one by listener would have the whole backlog read for each row.
    .whereRef(sql`earlier.listener || ''`, '=', 'deliveries.listener')
    .where('earlier.last_result', 'is', null)
    .limit(1)
  return eb(firstUnanswered, 'is', null)
}

const findNextDue = frequentQuery((db, listener) => {
  const next = db
    .selectFrom('deliveries')
    .select('next_attempt_at')
    .where('listener', '=', listener.value<ListenerName>())
    .where('next_attempt_at', 'is not', null)
    .where(isNextInLine)
    .orderBy('next_attempt_at')
    .limit(1)
  return db
    .selectFrom('listeners')
    .select([next.as('due'), databaseTime(db).as('now')])
    .where('name', '=', listener.value<ListenerName>())
})

/** Milliseconds until a delivery is due: Infinity if none is pending, undefined for a listener that is not registered. */
export async function readWait(db: Db, listener: ListenerName): Promise<number | undefined> {
  const [row] = await findNextDue(db, listener)
  return row && (row.due ?? Number.POSITIVE_INFINITY) - row.now
}

const claimOnce = compileOnce<Claimed>()

/** Leases up to `limit` deliveries that are due, in a transaction. */
export async function claim(tx: Db, listener: ListenerName, limit: number): Promise<Claimed[]> {
  const statement = claimOnce(tx, `${listener} ${limit}`, () => compileClaim(tx, listener, limit))
  return (await tx.executeQuery(statement)).rows.sort((a, b) => a.id - b.id)
}

function compileClaim(db: Db, listener: ListenerName, limit: number): CompiledQuery<Claimed> {
  const due = db
    .selectFrom('deliveries')
    .select('id')
    .where('listener', '=', listener)
    .where('next_attempt_at', '<=', databaseTime(db))
    .where(isNextInLine)
    .orderBy('next_attempt_at')
    .orderBy('id')
    .limit(limit)
  // As an array it is run once. In a join PostgreSQL may run it again, and lease more than the limit.
  const isDue = isPostgres(db)
    ? sql<SqlBool>`id = any(array${due.forUpdate().skipLocked()})`
    : sql<SqlBool>`id in ${due}`
  return db
    .updateTable('deliveries')
    .set((eb) => ({
      leased: 1,
      attempts: eb('attempts', '+', 1),
      last_attempt_at: databaseTime(db),
      next_attempt_at: after(db, LEASE_MS),
    }))
    .where(isDue)
    .returning(CLAIMED)
    .compile()
}

/** Extends the leases that are still this sender's: another's claim would have counted a further attempt. */
export async function renew(tx: Db, held: Claimed[]): Promise<void> {
  await tx
    .updateTable('deliveries')
    .set({ next_attempt_at: after(tx, LEASE_MS) })
    .where('leased', '=', 1)
    .where((eb) => eb.or(held.map(({ id, attempts }) => eb.and({ id, attempts }))))
    .execute()
}

/** A time so long from now. */
export function after(db: Db, ms: number | Expression<number>): Expression<number> {
  return sql`${databaseTime(db)} + ${ms}`
}
