import type { MergeOffer } from './merge-offer.js'

export const ERROR_CODES = [
  'MESSAGE_INVALID',
  'DOMAIN_NOT_ALLOWED',
  'CHAIN_NOT_SUPPORTED',
  'MESSAGE_EXPIRED',
  'MESSAGE_NOT_YET_VALID',
  'NONCE_INVALID',
  'INVALID_SIGNATURE',
  'RPC_NOT_CONFIGURED',
  'RPC_UNAVAILABLE',
  'WALLET_CHAIN_MISMATCH',
  'ACCOUNT_DISABLED',
  'ACCOUNT_MISMATCH',
  'SIGN_IN_REFUSED',
  'UNAUTHORIZED',
  'ROLE_REQUIRED',
  'REAUTH_REQUIRED',
  'CODE_INVALID',
  'IDENTITY_IN_USE',
  'LAST_AUTH_METHOD',
  'METHOD_NOT_CONFIGURED',
  'OAUTH_STATE_INVALID',
  'OAUTH_PROVIDER_ERROR',
  'MAIL_UNAVAILABLE',
  'RATE_LIMITED',
  'INVALID_INPUT',
  'NOT_FOUND',
  'SERVICE_UNAVAILABLE',
  'INTERNAL_ERROR',
] as const

export type ErrorCode = (typeof ERROR_CODES)[number]

/** For what goes wrong in the browser. */
export const BROWSER_ERROR_CODES = [
  'NETWORK_ERROR',
  'USER_REJECTED',
  'CANCELLED',
  'WALLET_NOT_CONNECTED',
  'WALLET_REQUEST_PENDING',
  'WALLET_ERROR',
  'ACCOUNT_MISMATCH',
  'BROWSER_UNSUPPORTED',
  'PASSKEY_EXISTS',
  'PASSKEY_ERROR',
] as const

/** The server's codes, and those for what goes wrong in the browser. */
export type AuthErrorCode = ErrorCode | (typeof BROWSER_ERROR_CODES)[number]

export interface ErrorDetails {
  /** With RATE_LIMITED: how long to wait. */
  retryAfterSeconds?: number
  /** With WALLET_CHAIN_MISMATCH: the chains (CAIP-2) that the wallet can sign in on. */
  chains?: string[]
  /** With IDENTITY_IN_USE: the account that the same proof, sent with `merge: true`, would end. */
  mergeOffer?: MergeOffer
}

/** An expected failure. Its message and details are safe to show to the caller; its cause is not. */
export class AuthError extends Error {
  override readonly name: string = 'AuthError'
  readonly code: ErrorCode
  readonly details: ErrorDetails

  constructor(code: ErrorCode, message: string, options: ErrorDetails & { cause?: unknown } = {}) {
    const { cause, ...details } = options
    super(message, cause === undefined ? undefined : { cause })
    this.code = code
    this.details = details
  }
}
