import type { AuthMethodType } from '../../shared/method-types.js'
import type { NamedWallets } from '../core/interfaces/wallet-claim.js'
import type { Uses } from '../core/parts.js'
import { authTimeOf, type Session } from '../core/sessions/session.js'
import type { Caller } from '../platform/http/caller.js'

/** Who is signed in. */
export interface AuthSession extends NamedWallets {
  userId: number
  sessionId: string
  authMethod: AuthMethodType
  /** When the session's proof was made, in seconds since 1970. A refresh keeps it. */
  authTime?: number
  chainId?: number
  /** While roles are on. Sorted, and at most ROLES_TTL_SECONDS old. */
  roles?: string[]
  /** Roles that are left out only because a chain could not be read. */
  unknownRoles?: string[]
}

/** `authTime` is optional above only so that an app's own values of that type need not have it. */
export type FoundSession = AuthSession & { authTime: number }

/** What an embedding app is told of a look-up. A failure is logged, and thrown as an AuthError. */
export async function toAuthSession(
  { events, roles }: Uses<'events' | 'roles'>,
  caller: Caller,
  lookUp: Promise<Session | undefined>,
): Promise<FoundSession | null> {
  try {
    const session = await lookUp
    if (!session) return null
    const { userId, id, authMethod, wallets, chainId } = session
    const known = { userId, sessionId: id, authMethod, authTime: authTimeOf(session), ...wallets, chainId }
    if (!roles) return known
    const { granted, unknown } = await roles.of(session)
    return { ...known, roles: granted, unknownRoles: unknown }
  } catch (error) {
    throw events.recordError(caller, 'session', error)
  }
}
