import { AuthError } from '../../../shared/errors.js'
import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import type { Caller } from '../../platform/http/caller.js'
import type { SessionChange } from '../interfaces/operation.js'
import type { Uses } from '../parts.js'
import type { Session } from './session.js'

type RevokeParts = Uses<'db' | 'events'>

interface Revocation {
  userId: number
  /** Without it, all of the user's sessions. */
  sessionId?: string
  reason: string
}

/** Returns how many sessions ended. */
export async function revokeSessions(
  { db, events }: RevokeParts,
  caller: Caller,
  { userId, sessionId, reason }: Revocation,
): Promise<number> {
  const ended = await transactFor(db, userId, (tx) => {
    const ofUser = tx.deleteFrom('sessions').where('user_id', '=', userId).returning('id')
    return (sessionId === undefined ? ofUser : ofUser.where('id', '=', sessionId)).execute()
  })
  for (const { id } of ended) events.record(caller, 'revocation', { userId, sessionId: id, reason })
  return ended.length
}

export async function logout(
  parts: RevokeParts,
  caller: Caller,
  session: Session,
  everywhere: boolean,
): Promise<SessionChange> {
  const { userId, id: sessionId } = session
  await revokeSessions(
    parts,
    caller,
    everywhere ? { userId, reason: 'logout_everywhere' } : { userId, sessionId, reason: 'logout' },
  )
  return 'ended'
}

export async function revokeOne(
  parts: RevokeParts,
  caller: Caller,
  { id: ownId, userId }: Session,
  sessionId: string,
): Promise<SessionChange> {
  const ended = await revokeSessions(parts, caller, { userId, sessionId, reason: 'revoked' })
  if (ended === 0) throw new AuthError('NOT_FOUND', 'You have no session with that id.')
  return sessionId === ownId ? 'ended' : 'unchanged'
}

export async function deleteSessionsOf(tx: Db, userId: number): Promise<number> {
  const ended = await tx.deleteFrom('sessions').where('user_id', '=', userId).executeTakeFirstOrThrow()
  return Number(ended.numDeletedRows)
}
