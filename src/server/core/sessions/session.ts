import { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Settings } from '../../platform/config/settings.js'
import type { SessionsTable } from '../../platform/db/tables.js'
import type { LinkedMethod } from '../accounts/linked-methods.js'

export interface Session {
  id: string
  userId: number
  /** The method that opened it. */
  authId: string
  authMethod: AuthMethodType
  /** The Ethereum wallet that signed in; for other methods, the user's earliest. */
  web3Wallet?: string
  /** For other methods: the id of that wallet's link. The same wallet gets a new one each time it is linked. */
  walletLinkId?: string
  /** The same two for Solana, while it is on. */
  solanaWallet?: string
  solanaLinkId?: string
  chainId?: number
  createdAt: number
  expiresAt: number
  /** While roles are on: the user's methods as the look-up found them. */
  methods?: LinkedMethod[]
}

export type SessionRow = Pick<
  SessionsTable,
  'id' | 'user_id' | 'auth_id' | 'auth_method' | 'wallet' | 'chain_id' | 'created_at' | 'expires_at'
>

/** What the row alone says. A wallet other than an Ethereum one that signed in takes a look-up. */
export function toSession(row: SessionRow): Session {
  return {
    id: row.id,
    userId: row.user_id,
    authId: row.auth_id,
    authMethod: row.auth_method,
    web3Wallet: row.wallet ?? undefined,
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
