import { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Settings } from '../../platform/config/settings.js'
import type { SessionsTable } from '../../platform/db/tables.js'
import type { LinkedMethod } from '../accounts/linked-methods.js'
import type { NamedWallets } from '../interfaces/wallet-claim.js'

export interface Session {
  id: string
  userId: number
  /** The method that opened it. */
  authId: string
  authMethod: AuthMethodType
  wallets: NamedWallets
  /** For each of those that did not sign in, by its claim: the id of its link, which is new each time it is linked. */
  links: Record<string, string>
  chainId?: number
  createdAt: number
  expiresAt: number
  /** While roles are on: the user's methods as the look-up found them. */
  methods?: LinkedMethod[]
}

type SessionRow = Pick<
  SessionsTable,
  'id' | 'user_id' | 'auth_id' | 'auth_method' | 'chain_id' | 'created_at' | 'expires_at'
>

export function toSession(row: SessionRow, { wallets, links }: Pick<Session, 'wallets' | 'links'>): Session {
  return {
    id: row.id,
    userId: row.user_id,
    authId: row.auth_id,
    authMethod: row.auth_method,
    wallets,
    links,
    chainId: row.chain_id ?? undefined,
    createdAt: row.created_at,
    expiresAt: row.expires_at,
  }
}

export type FindSession = (id: string) => Promise<Session | undefined>

export async function findLiveSession(findSession: FindSession, id: string): Promise<Session> {
  const session = await findSession(id)
  if (!session) throw sessionEnded()
  return session
}

export function sessionEnded(): AuthError {
  return new AuthError('UNAUTHORIZED', 'Your session has ended. Sign in again.')
}

export function tokenExpiry(settings: Settings, sessionExpiresAt: number, now: number): number {
  return Math.min(now + settings.tokenTtlSeconds * 1000, sessionExpiresAt)
}

/** When the session's proof was made, in seconds. */
export function authTimeOf({ createdAt }: Session): number {
  return Math.floor(createdAt / 1000)
}
