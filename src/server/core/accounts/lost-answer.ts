import { transactFor } from '../../platform/db/transact.js'
import type { Caller } from '../../platform/http/caller.js'
import type { Uses } from '../parts.js'
import { findByRefreshSecret, newRefreshSecret, type RefreshParts } from '../sessions/refresh-secret.js'
import { revokeSessions } from '../sessions/revoke.js'
import type { Session } from '../sessions/session.js'
import { requireRecentSignIn, requireWholeSession } from '../sessions/stronger-proof.js'
import type { IssuedToken } from '../sessions/token-issuer.js'
import { findMethod } from './methods.js'
import type { Proof } from './proof.js'

// For a proof that has come again with a resend key. It opens and links nothing: it gets the answer to what it has done.

type LostAnswerParts = RefreshParts & Uses<'issuer' | 'events'>

/** A new token for the session that the proof opened, if that is still open and is held the same way. */
export async function answerSignInAgain(
  parts: LostAnswerParts,
  caller: Caller,
  { identity, sessionIdEnding, alreadyUsed }: Proof,
): Promise<IssuedToken> {
  const { db, issuer, events } = parts
  const method = await findMethod(db, identity)
  if (!method || !sessionIdEnding) throw alreadyUsed()
  const userId = method.user_id
  const replaced = await findByRefreshSecret(parts, caller)
  // The refresh cookie was lost with the answer, and only its hash is stored.
  const refresh = caller.cookies && newRefreshSecret()
  const opened = await transactFor(db, userId, (tx) =>
    tx
      .updateTable('sessions')
      .set({ refresh_hash: refresh?.hash ?? null })
      .where('user_id', '=', userId)
      .where('auth_id', '=', method.id)
      .where('id', 'like', `%${sessionIdEnding}`)
      .where('refresh_hash', refresh ? 'is not' : 'is', null)
      // Otherwise someone else has used the proof, and their session is not this caller's lost answer.
      .where('user_agent', caller.userAgent === undefined ? 'is' : '=', caller.userAgent ?? null)
      .returning('id')
      .executeTakeFirst(),
  )
  if (!opened) throw alreadyUsed()

  const issued = await issuer.renew(opened.id, { inCookie: Boolean(refresh) })
  events.record(caller, 'refresh', { userId, sessionId: opened.id, method: identity.type })
  if (replaced && replaced.id !== opened.id)
    await revokeSessions(parts, caller, {
      userId: replaced.userId,
      sessionId: replaced.id,
      reason: 'replaced',
    })
  return { ...issued, refreshSecret: refresh?.secret }
}

/** A new token for the caller's session, if the wallet is now the account's. It asks of the session what a link does. */
export async function answerLinkAgain(
  { db, clock, issuer }: LostAnswerParts,
  caller: Caller,
  session: Session,
  prove: () => Promise<Proof>,
): Promise<IssuedToken> {
  requireRecentSignIn(session, clock())
  await requireWholeSession(db, caller, session)
  const { identity, alreadyUsed } = await prove()
  const method = await findMethod(db, identity)
  if (method?.user_id !== session.userId || method.held_at !== null) throw alreadyUsed()
  return issuer.renew(session.id, { inCookie: Boolean(caller.cookies) })
}
