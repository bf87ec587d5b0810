import { AuthError } from '../../../shared/errors.js'
import { transact } from '../../platform/db/transact.js'
import { eraseUser } from '../accounts/erase-user.js'
import { lockUser } from '../accounts/lock-user.js'
import type { OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import { deleteSessionsOf } from '../sessions/revoke.js'
import type { EndedSessions } from './end-sessions.js'
import { findUser } from './find-user.js'
import type { UserReference } from './reference.js'

/**
 * Does for an operator what `deleteAccount` does for a user. Throws NOT_FOUND. A command has no open `methods`, and
 * gives none: what they keep is hashed, and expires within a day.
 */
export function deleteUser(
  { db, clock, outbox }: Uses<'db' | 'clock' | 'outbox'>,
  methods: readonly OpenMethod[],
  reference: UserReference,
): Promise<EndedSessions> {
  return transact(db, async (tx) => {
    const { id } = await findUser(tx, reference)
    if (!(await lockUser(tx, id, clock())))
      throw new AuthError('NOT_FOUND', `User ${id} has just been deleted.`)
    const sessionsEnded = await deleteSessionsOf(tx, id)
    await eraseUser(tx, outbox, methods, id)
    return { id, sessionsEnded }
  })
}
