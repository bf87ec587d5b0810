import { hash, randomBytes } from 'node:crypto'
import type { Db } from '../../platform/db/tables.js'
import type { Caller } from '../../platform/http/caller.js'
import { isSameSecret } from '../../platform/secrets/same-secret.js'
import type { Uses } from '../parts.js'
import type { Session } from './session.js'

// A cookie session has one secret for its whole life, so tabs that refresh at once cannot void each other's.
// Only its hash is stored. With 256 random bits that needs no key, and so outlasts a change of the encryption key.

export type RefreshParts = Uses<'db' | 'clock' | 'findSession'>

export function newRefreshSecret(): { secret: string; hash: string } {
  const secret = randomBytes(32).toString('base64url')
  return { secret, hash: digest(secret) }
}

/** The live session that the caller's refresh cookie belongs to, however old its token is. */
export async function findByRefreshSecret(
  { db, clock, findSession }: RefreshParts,
  caller: Caller,
): Promise<Session | undefined> {
  const sessionId = caller.cookies?.refresh?.sessionId
  if (!sessionId || !holdsRefreshSecret(caller, await readRefreshHash(db, sessionId))) return undefined
  const session = await findSession(sessionId)
  // In whole seconds, as a token's expiry is.
  return session && Math.floor(session.expiresAt / 1000) * 1000 > clock() ? session : undefined
}

export function holdsRefreshSecret({ cookies }: Caller, storedHash: string | null | undefined): boolean {
  if (!cookies?.refresh || !storedHash) return false
  return isSameSecret(digest(cookies.refresh.secret), storedHash)
}

/** Null unless it is a cookie session, and undefined once it has ended. */
export async function readRefreshHash(db: Db, sessionId: string): Promise<string | null | undefined> {
  const row = await db
    .selectFrom('sessions')
    .select('refresh_hash')
    .where('id', '=', sessionId)
    .executeTakeFirst()
  return row?.refresh_hash
}

function digest(secret: string): string {
  return hash('sha256', secret, 'base64url')
}
