import type { Selectable } from 'kysely'
import type { Db, DeliveriesTable, DeliveryState, ListenerName } from '../../platform/db/tables.js'
import { toEvent, webhookBody } from './stored-event.js'

export interface DeliveryView {
  id: number
  /** The `webhook-id`. */
  eventId: string
  listener: ListenerName
  type: string
  userId: number
  state: DeliveryState
  attempts: number
  createdAt: number
  lastAttemptAt: number | null
  /** Such as `HTTP 503`. */
  lastResult: string | null
  /** Null unless it is pending. A time that has passed means as soon as possible. */
  nextAttemptAt: number | null
  body: string
}

export interface DeliverySelection {
  state?: DeliveryState
  /** The `next` of the page before. */
  after?: number
  size: number
}

export interface DeliveryPage {
  deliveries: DeliveryView[]
  next: number | null
}

/** Newest first. */
export async function readDeliveryPage(
  db: Db,
  { state, after, size }: DeliverySelection,
): Promise<DeliveryPage> {
  let query = db.selectFrom('deliveries').selectAll()
  if (state !== undefined) query = query.where('state', '=', state)
  if (after !== undefined) query = query.where('id', '<', after)
  // One more than is shown, to learn whether any follow.
  const rows = await query
    .orderBy('id', 'desc')
    .limit(size + 1)
    .execute()
  const deliveries = rows.slice(0, size).map(toDeliveryView)
  return { deliveries, next: rows.length > size ? (deliveries.at(-1)?.id ?? null) : null }
}

export function toDeliveryView(row: Selectable<DeliveriesTable>): DeliveryView {
  return {
    id: row.id,
    eventId: row.event_id,
    listener: row.listener,
    type: row.type,
    userId: row.user_id,
    state: row.state,
    attempts: row.attempts,
    createdAt: row.created_at,
    lastAttemptAt: row.last_attempt_at,
    lastResult: row.last_result,
    body: webhookBody(toEvent(row)),
    nextAttemptAt:
      row.next_attempt_at === null
        ? null
        : Math.max(row.next_attempt_at, row.last_attempt_at ?? row.created_at),
  }
}
