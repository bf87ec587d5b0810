import type { Db } from '../../platform/db/tables.js'
import type { Caller } from '../../platform/http/caller.js'
import { nonceRow } from '../nonces/nonces.js'
import type { Uses } from '../parts.js'
import type { Session } from './session.js'

/** A session leaves no row behind, so the reason for its lapse is kept among the nonces, which are swept. */
const LAPSED = 'lapsed'

export type WhyEndedParts = Uses<'db' | 'tokens' | 'nonces'>

export async function noteLapse(db: Db, { id, expiresAt }: Session, reason: string): Promise<void> {
  const payload = reason === 'role_lost' ? 'ROLE_LOST' : 'REFUSED'
  await db
    .insertInto('nonces')
    .values(nonceRow({ id, kind: LAPSED, purpose: 'SIGN_IN', payload, expires_at: expiresAt }))
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** The `SessionEndReason` for the session that the caller had. Null if it only expired or was revoked. */
export async function whyEnded(
  { db, tokens, nonces }: WhyEndedParts,
  caller: Caller,
): Promise<string | null> {
  const claims = caller.token ? await tokens.verify(caller.token) : undefined
  const own = claims?.type === 'auth' ? claims : undefined
  const user =
    own &&
    (await db.selectFrom('users').select('disabled_at').where('id', '=', own.userId).executeTakeFirst())
  if (user?.disabled_at) return 'DISABLED'
  const sessionId = own?.sid ?? caller.cookies?.refresh?.sessionId
  return (sessionId && (await nonces.findLive(LAPSED, sessionId))?.payload) || null
}
