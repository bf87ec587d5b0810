import type { MergeOffer, RoleCheck } from '../api/api-types.js'
import { type AuthErrorCode, toClientError } from '../api/errors.js'

/** What an action resolves with. Actions never reject. */
export interface AuthResult {
  success: boolean
  token?: string | null
  web3Wallet?: string | null
  /** From the actions of a Solana wallet. */
  solanaWallet?: string | null | undefined
  error?: string | null
  errorCode?: AuthErrorCode | null
  retryAfterSeconds?: number | null
  chains?: string[]
  mergeOffer?: MergeOffer
}

/** Without `success` nothing is known, which is not a refusal. */
export interface RoleResult extends AuthResult, Partial<RoleCheck> {}

export interface RoleCheckOptions {
  /** Refreshes the session first, so that the chains are asked now and the token has the role too. */
  refresh?: boolean
}

export interface EmailCodeResult extends AuthResult {
  /** Pass it back with the code. */
  blob?: string
}

export function failure(cause: unknown): AuthResult {
  const { message, code, retryAfterSeconds, chains, mergeOffer } = toClientError(cause)
  return { success: false, error: message, errorCode: code, retryAfterSeconds, chains, mergeOffer }
}

/** For calls whose answers carry a result's fields, or none. */
export function toResult(work: Promise<unknown>): Promise<EmailCodeResult> {
  return work.then((fields) => ({ ...(fields as object), success: true }), failure)
}
