import type { DeliveriesTable } from '../../platform/db/tables.js'
import type { AccountEvent } from './account-event.js'

type StoredEvent = Pick<DeliveriesTable, 'event_id' | 'type' | 'created_at' | 'data' | 'identifier'>

export function toEvent({ event_id, type, created_at, data, identifier }: StoredEvent): AccountEvent {
  const stored = JSON.parse(data)
  if (stored.method) stored.method.identifier = identifier
  return { id: event_id, type, timestamp: new Date(created_at).toISOString(), data: stored } as AccountEvent
}

/** The id goes in a header. */
export function webhookBody({ type, timestamp, data }: AccountEvent): string {
  return JSON.stringify({ type, timestamp, data })
}
