import { randomUUID } from 'node:crypto'
import { type Insert, insertAll } from '../../platform/db/insert-all.js'
import type { Db, DeliveriesTable, ListenerName } from '../../platform/db/tables.js'
import type { AccountChange } from './account-event.js'

/** A `next_attempt_at` that has come by any clock. */
export const AT_ONCE = 0

type ExternalIds = Map<number, string | undefined>

/**
 * Stores account events until they are delivered. Who listens is in the database and not in the settings, so a
 * command or a replica that knows of no listener still writes for it.
 */
export interface Outbox {
  /** Call it in the transaction that makes the changes, before any user that they name is deleted. */
  write(tx: Db, changes: AccountChange[]): Promise<void>
  /** Tells this process's senders that a delivery is due, or will be at a commit. */
  announce(): void
  subscribe(wake: () => void): void
}

export function createOutbox(clock: () => number): Outbox {
  const subscribers: (() => void)[] = []

  function announce(): void {
    for (const wake of subscribers) wake()
  }

  async function write(tx: Db, changes: AccountChange[]): Promise<void> {
    const listeners = (await tx.selectFrom('listeners').select('name').execute()).map(({ name }) => name)
    if (listeners.length === 0) return
    await insertAll(tx, [deliveriesOf(listeners, changes, clock(), await readExternalIds(tx, changes))])
    await eraseIdentifiers(tx, changes.flatMap(endedUser))
    announce()
  }

  return { write, announce, subscribe: (wake) => void subscribers.push(wake) }
}

/** For a caller that knows the listeners and has other rows to insert. It then calls `announce` itself. */
export function deliveriesOf(
  listeners: ListenerName[],
  changes: AccountChange[],
  now: number,
  externalIds: ExternalIds = new Map(),
): Insert<'deliveries'> {
  const events = listeners.length > 0 ? changes.map((change) => toRow(change, externalIds, now)) : []
  return {
    table: 'deliveries',
    rows: events.flatMap((event) => listeners.map((listener) => ({ ...event, listener }))),
  }
}

function endedUser(change: AccountChange): number[] {
  if (change.type === 'user.merged') return [change.fromUserId]
  return change.type === 'user.deleted' ? [change.userId] : []
}

async function eraseIdentifiers(tx: Db, userIds: number[]): Promise<void> {
  if (userIds.length === 0) return
  await tx
    .updateTable('deliveries')
    .set({ identifier: null })
    .where('user_id', 'in', userIds)
    .where('identifier', 'is not', null)
    .execute()
}

async function readExternalIds(tx: Db, changes: AccountChange[]): Promise<ExternalIds> {
  const ids = changes.flatMap((change) => [change.userId, ...endedUser(change)])
  const users = await tx.selectFrom('users').select(['id', 'external_id']).where('id', 'in', ids).execute()
  return new Map(users.map(({ id, external_id }) => [id, external_id ?? undefined]))
}

function toRow(
  change: AccountChange,
  externalIds: ExternalIds,
  now: number,
): Omit<DeliveriesTable, 'id' | 'listener'> {
  const { type, userId } = change
  const method = 'method' in change ? change.method : undefined
  const fromUserId = 'fromUserId' in change ? change.fromUserId : undefined
  const data = {
    userId,
    externalId: externalIds.get(userId),
    method: method && { id: method.id, type: method.type },
    fromUserId,
    fromExternalId: fromUserId && externalIds.get(fromUserId),
  }
  return {
    event_id: `msg_${randomUUID().replaceAll('-', '')}`,
    type,
    user_id: userId,
    data: JSON.stringify(data),
    identifier: method?.identifier ?? null,
    created_at: now,
    state: 'pending',
    attempts: 0,
    leased: 0,
    next_attempt_at: AT_ONCE,
    last_attempt_at: null,
    last_result: null,
  }
}
