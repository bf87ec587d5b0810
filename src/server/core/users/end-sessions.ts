import { AuthError } from '../../../shared/errors.js'
import { quote } from '../../../shared/quote.js'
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

/** Ends one session, whoever's it is. Throws NOT_FOUND. */
export async function endOneSession(
  { db }: Uses<'db'>,
  sessionId: string,
): Promise<{ userId: number; sessionId: string }> {
  const ended = await transact(db, (tx) =>
    tx.deleteFrom('sessions').where('id', '=', sessionId).returning('user_id').executeTakeFirst(),
  )
  if (!ended) throw new AuthError('NOT_FOUND', `No session has the id ${quote(sessionId)}.`)
  return { userId: ended.user_id, sessionId }
}
