import { transact } from '../../platform/db/transact.js'
import type { Uses } from '../parts.js'
import { deleteSessionsOf } from '../sessions/revoke.js'
import { findUser } from './find-user.js'
import type { UserReference } from './reference.js'

export interface EndedSessions {
  /** The user's. */
  id: number
  sessionsEnded: number
}

/** Signs a user out everywhere. Throws NOT_FOUND. */
export function endUserSessions({ db }: Uses<'db'>, reference: UserReference): Promise<EndedSessions> {
  return transact(db, async (tx) => {
    const { id } = await findUser(tx, reference)
    return { id, sessionsEnded: await deleteSessionsOf(tx, id) }
  })
}
