import { transact } from '../../platform/db/transact.js'
import type { Uses } from '../parts.js'
import { deleteSessionsOf } from '../sessions/revoke.js'
import { findUser } from './find-user.js'
import type { UserReference } from './reference.js'

export interface StateChange {
  id: number
  disabled: boolean
  changed: boolean
  sessionsEnded: number
}

export function setDisabled(
  { db, clock, outbox }: Uses<'db' | 'clock' | 'outbox'>,
  reference: UserReference,
  disabled: boolean,
): Promise<StateChange> {
  return transact(db, async (tx) => {
    const { id } = await findUser(tx, reference)
    const now = clock()
    const { numUpdatedRows } = await tx
      .updateTable('users')
      .set({ disabled_at: disabled ? now : null, updated_at: now })
      .where('id', '=', id)
      .where('disabled_at', disabled ? 'is' : 'is not', null)
      .executeTakeFirstOrThrow()
    if (numUpdatedRows === 0n) return { id, disabled, changed: false, sessionsEnded: 0 }
    await outbox.write(tx, [{ type: disabled ? 'user.disabled' : 'user.enabled', userId: id }])
    // On enabling too: a sign-in that raced the disabling may have left a session, which must not come alive.
    return { id, disabled, changed: true, sessionsEnded: await deleteSessionsOf(tx, id) }
  })
}
