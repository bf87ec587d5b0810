import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import type { Caller } from '../../platform/http/caller.js'
import type { Uses } from '../parts.js'
import type { RecheckParts } from '../sessions/recheck.js'
import { refreshSession } from '../sessions/refresh.js'
import { findByRefreshSecret, newRefreshSecret, type RefreshParts } from '../sessions/refresh-secret.js'
import { revokeSessions } from '../sessions/revoke.js'
import { findLiveSession, type Session } from '../sessions/session.js'
import { requireRecentSignIn, requireWholeSession } from '../sessions/stronger-proof.js'
import type { IssuedToken } from '../sessions/token-issuer.js'
import { findMethod } from './methods.js'
import type { Proof } from './proof.js'
import { anotherAccount } from './sign-in.js'

// For a proof that has come again with a resend key. It opens and links nothing: it gets the answer to what it has done.

type LostAnswerParts = RefreshParts & RecheckParts & Uses<'issuer'>

/** A new token for the session that the proof opened, if that is still open and is held the same way. */
export async function answerSignInAgain(
  parts: LostAnswerParts,
  caller: Caller,
  proof: Proof,
): Promise<IssuedToken> {
  const sessionId = await findOpenedBy(parts.db, caller, proof)
  if (!sessionId) throw proof.alreadyUsed()
  const session = await findLiveSession(parts.findSession, sessionId)
  if (!caller.cookies) return renew(parts, caller, session)

  // A fresh proof may name a session that is gone: the lost answer was to replace it.
  const replaced = await findByRefreshSecret(parts, caller)
  if (caller.cookies.namesSession && replaced && replaced.userId !== session.userId) throw anotherAccount()
  const issued = await renew(parts, caller, session)
  // The refresh cookie was lost with the answer, and only its hash is stored.
  const { secret, hash } = newRefreshSecret()
  await transactFor(parts.db, session.userId, (tx) =>
    tx.updateTable('sessions').set({ refresh_hash: hash }).where('id', '=', sessionId).execute(),
  )
  if (replaced && replaced.id !== sessionId)
    await revokeSessions(parts, caller, {
      userId: replaced.userId,
      sessionId: replaced.id,
      reason: 'replaced',
    })
  return { ...issued, refreshSecret: secret }
}

/** A new token for the caller's session, if the wallet is now the account's. It asks of the session what a link does. */
export async function answerLinkAgain(
  parts: LostAnswerParts,
  caller: Caller,
  session: Session,
  prove: () => Promise<Proof>,
): Promise<IssuedToken> {
  const { db, clock } = parts
  requireRecentSignIn(session, clock())
  await requireWholeSession(db, caller, session)
  const { identity, alreadyUsed } = await prove()
  const method = await findMethod(db, identity)
  if (method?.user_id !== session.userId || method.held_at !== null) throw alreadyUsed()
  return renew(parts, caller, session)
}

/** The hook and the roles are asked as at any refresh. No method is: a wallet has just signed. */
function renew(parts: LostAnswerParts, caller: Caller, session: Session): Promise<IssuedToken> {
  return refreshSession(parts, [], caller, session)
}

async function findOpenedBy(
  db: Db,
  { cookies, userAgent }: Caller,
  { identity, sessionIdEnding }: Proof,
): Promise<string | undefined> {
  const method = await findMethod(db, identity)
  if (!method || !sessionIdEnding) return undefined
  const opened = await db
    .selectFrom('sessions')
    .select(['id', 'user_agent', 'chain_id'])
    .where('user_id', '=', method.user_id)
    .where('auth_id', '=', method.id)
    .where('id', 'like', `%${sessionIdEnding}`)
    .where('refresh_hash', cookies ? 'is not' : 'is', null)
    .executeTakeFirst()
  // Otherwise someone else has used the proof, and their session is not this caller's lost answer.
  if (opened?.user_agent !== (userAgent ?? null)) return undefined
  // A contract can have other owners on another chain.
  return opened.chain_id === (identity.wallet?.chainId ?? null) ? opened.id : undefined
}
