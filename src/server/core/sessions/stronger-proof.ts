import { AuthError } from '../../../shared/errors.js'
import type { Db } from '../../platform/db/tables.js'
import type { Caller } from '../../platform/http/caller.js'
import { holdsRefreshSecret, readRefreshHash } from './refresh-secret.js'
import { type Session, sessionEnded } from './session.js'

// What a token must come with before it can become a longer way in, or change an account.

const RECENT_SIGN_IN_MINUTES = 15

export function requireRecentSignIn(session: Session, now: number): void {
  if (now - session.createdAt <= RECENT_SIGN_IN_MINUTES * 60_000) return
  throw new AuthError(
    'REAUTH_REQUIRED',
    `Sign in again to do this: it needs a sign-in from the last ${RECENT_SIGN_IN_MINUTES} minutes.`,
  )
}

/** The session is still open, and if it is a cookie session the caller has its refresh cookie. */
export async function requireWholeSession(db: Db, caller: Caller, session: Session): Promise<void> {
  const stored = await readRefreshHash(db, session.id)
  if (stored === undefined) throw sessionEnded()
  if (stored === null || holdsRefreshSecret(caller, stored)) return
  throw new AuthError('UNAUTHORIZED', 'This is a cookie session: send both its cookies, not only its token.')
}
