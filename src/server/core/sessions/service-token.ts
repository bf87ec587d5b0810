import { AuthError } from '../../../shared/errors.js'
import type { Caller } from '../../platform/http/caller.js'
import type { NamedWallets } from '../interfaces/wallet-claim.js'
import type { Uses } from '../parts.js'
import { type Session, sessionEnded } from './session.js'

const LIFETIME_MS = 600_000
const AUDIENCE = /^[^\s\p{C}]{1,256}$/u

export type ServiceTokenParts = Uses<'db' | 'clock' | 'tokens' | 'issuer'>

/** A token that tells one service who the user is, and opens nothing here. */
export async function generateServiceToken(
  { db, clock, tokens, issuer }: ServiceTokenParts,
  caller: Caller,
  session: Session,
  audience: string,
): Promise<NamedWallets & { token: string }> {
  if (!AUDIENCE.test(audience)) {
    const problem =
      'audience must name the service in 1 to 256 characters with no spaces, such as "supabase".'
    throw new AuthError('INVALID_INPUT', problem)
  }
  const asking = await tokens.verify(caller.token ?? '')
  const user = await db
    .selectFrom('users')
    .select('external_id')
    .where('id', '=', session.userId)
    .executeTakeFirst()
  if (!asking || !user) throw sessionEnded()

  const now = clock()
  // It never outlives the token that asked for it, and so not the session either.
  const expiresAt = Math.min(now + LIFETIME_MS, asking.exp * 1000)
  const subject = { ...session, externalId: user.external_id ?? undefined }
  const { token } = await issuer.issue(subject, now, { service: { audience, expiresAt } })
  return { token, ...session.wallets }
}
