import type { AuthErrorCode, ErrorDetails } from '../../shared/errors.js'
import type { MergeOffer } from '../../shared/merge-offer.js'

export type { AuthErrorCode }

/** Any failure of the client. The message is for people and the code for programs. */
export class AuthClientError extends Error {
  override readonly name: string = 'AuthClientError'
  declare readonly code: AuthErrorCode
  /** With RATE_LIMITED: how long to wait. */
  declare readonly retryAfterSeconds: number | undefined
  /** With WALLET_CHAIN_MISMATCH: the chains (CAIP-2) that the wallet can sign in on. */
  declare readonly chains: string[] | undefined
  /** With IDENTITY_IN_USE: the account that a merge would end, if one is possible. */
  declare readonly mergeOffer: MergeOffer | undefined

  constructor(code: AuthErrorCode, message: string, options: ErrorDetails & ErrorOptions = {}) {
    super(message, options)
    this.code = code
    this.retryAfterSeconds = options.retryAfterSeconds ?? undefined
    this.chains = options.chains ?? undefined
    this.mergeOffer = options.mergeOffer ?? undefined
  }
}

export const cancelled = (): AuthClientError => new AuthClientError('CANCELLED', 'The request was cancelled.')
export const notConnected = (): AuthClientError =>
  new AuthClientError('WALLET_NOT_CONNECTED', 'Connect the wallet first.')
export const anotherAccount = (): AuthClientError =>
  new AuthClientError('ACCOUNT_MISMATCH', 'That sign-in belongs to another account.')
export const notSignedIn = (): AuthClientError => new AuthClientError('UNAUTHORIZED', 'Sign in first.')

export function toClientError(cause: unknown): AuthClientError {
  if (cause instanceof AuthClientError) return cause
  return new AuthClientError('INTERNAL_ERROR', 'Something went wrong. Try again.', { cause })
}

/** Only a verdict on the token may drop it. Any other failure could be an outage. */
export function endsSession(error: unknown): boolean {
  const { code } = toClientError(error)
  return code === 'UNAUTHORIZED' || code === 'ACCOUNT_DISABLED'
}
