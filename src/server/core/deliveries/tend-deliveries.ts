import { sql } from 'kysely'
import { databaseTime } from '../../platform/db/dialect.js'
import type { Db, ListenerName } from '../../platform/db/tables.js'
import type { Uses } from '../parts.js'
import { countPending } from './listeners.js'
import { AT_ONCE } from './outbox.js'
import { pruneFinished } from './prune-finished.js'
import { trimBacklog } from './trim-backlog.js'

const HOUR_MS = 3_600_000
/** Longer than any wait between attempts. */
const IMPOSSIBLE_WAIT_MS = 30 * HOUR_MS

/** Keeps the deliveries within bounds. Every server does it, because every server writes them, listener or not. */
export async function tendDeliveries(
  { db, logger, metrics, outbox }: Uses<'db' | 'logger' | 'metrics' | 'outbox'>,
  listeners: { name: ListenerName; max_backlog: number }[],
  now: number,
  signal: AbortSignal,
): Promise<void> {
  await pruneFinished(db, now, signal)
  for (const { name, max_backlog } of listeners) {
    const line = { event: 'backlog', listener: name }
    const pending = await countPending(db, name)
    const dropped = pending > max_backlog ? await trimBacklog(db, name, now, signal) : 0
    metrics?.setBacklog(name, pending - dropped)
    metrics?.countDeliveries(name, 'dropped', dropped)
    if (dropped > 0)
      logger.error(
        { ...line, dropped },
        'the backlog is over WEBHOOK_BACKLOG: dropped its oldest events for good',
      )
    if (pending === 0) continue

    if (await hasUntried(db, name, now - HOUR_MS)) {
      logger.warn(
        { ...line, pending },
        `events have had no attempt for an hour: if nobody listens any more, run \`siwegate webhooks off ${name}\``,
      )
    }
    if (await mendSchedule(db, name)) outbox.announce()
  }
}

async function hasUntried(db: Db, name: ListenerName, since: number): Promise<boolean> {
  const first = await db
    .selectFrom('deliveries')
    .select(['created_at', 'attempts'])
    .where('listener', '=', name)
    .where('next_attempt_at', '=', AT_ONCE)
    .orderBy('id')
    .limit(1)
    .executeTakeFirst()
  return first?.attempts === 0 && first.created_at < since
}

/** Attempts that were timed while the clock was far ahead would otherwise wait for that date. */
async function mendSchedule(db: Db, name: ListenerName): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('deliveries')
    .set({ next_attempt_at: AT_ONCE })
    .where('listener', '=', name)
    .where('next_attempt_at', '>', sql<number>`${databaseTime(db)} + ${IMPOSSIBLE_WAIT_MS}`)
    .executeTakeFirstOrThrow()
  return numUpdatedRows > 0n
}
