import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import type { Caller } from '../../platform/http/caller.js'
import type { Uses } from '../parts.js'
import type { Session } from '../sessions/session.js'
import { requireRecentSignIn, requireWholeSession } from '../sessions/stronger-proof.js'
import { lockUser } from './lock-user.js'

/** Changes to one account run one at a time, each from a recent sign-in whose session is still open. */
export function changeAccount<T>(
  { db, clock }: Uses<'db' | 'clock'>,
  caller: Caller,
  session: Session,
  change: (tx: Db) => Promise<T>,
  alsoChanged?: number,
): Promise<T> {
  requireRecentSignIn(session, clock())
  return transactFor(db, session.userId, async (tx) => {
    // Changes that lock in one order cannot deadlock.
    for (const id of [session.userId, ...(alsoChanged ? [alsoChanged] : [])].sort((a, b) => a - b))
      await lockUser(tx, id, clock())
    await requireWholeSession(tx, caller, session)
    return change(tx)
  })
}
