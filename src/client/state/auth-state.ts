import type { AuthMethodType } from '../api/api-types.js'
import { readClaims } from '../api/token-claims.js'

export type AuthStatus =
  'IDLE' | 'RESTORING' | 'WAITING_FOR_WALLET' | 'AUTHENTICATING' | 'AUTHENTICATED' | 'REJECTED' | 'ERROR'

export type SignInMethod = 'wallet' | 'email' | 'oauth' | 'passkey'

/** docs/state-machine.md says when each applies. */
export type SignedOutReason =
  | 'LOGGED_OUT'
  | 'METHOD_REMOVED'
  | 'WALLET_DISCONNECTED'
  | 'ACCOUNT_SWITCHED'
  | 'OTHER_TAB'
  | 'EXPIRED'
  | 'REVOKED'
  | 'DISABLED'
  | 'ROLE_LOST'
  | 'REFUSED'

/** Ethereum's addresses are lower case throughout the state and its events. */
export interface ConnectedWallet {
  address: string
  chainId: number
}

/** What a token that the server accepted stands for. */
export interface ActiveSession {
  id: string
  userId: number
  method: AuthMethodType
  wallet: string | null
}

export interface SignInAttempt {
  /** Ties an answer to its question, so that a late one can be discarded. */
  id: number
  method: SignInMethod
  /** The wallet asked to sign; null for Solana, and for all but wallets. */
  address: string | null
}

export interface AuthState {
  status: AuthStatus
  /** The token being held. Without a `session`, the server has not vouched for it yet. */
  token: string | null
  session: ActiveSession | null
  /** The sign-in under way, or the one that was rejected or failed. */
  attempt: SignInAttempt | null
  error: Error | null
  /** The wallet as of the last time the connector settled. */
  wallet: ConnectedWallet | null
  /** `unknown` until the connector has settled once. */
  walletStatus: 'unknown' | 'connecting' | 'settled'
  /** Declined to sign, and is not asked again automatically. */
  rejectedAddress: string | null
  /** After a logout, nothing prompts until the user reaches for a wallet again. */
  loggedOut: boolean
  /** While another wallet is being linked, the session outlasts wallet changes. */
  linking: boolean
  /** The visitor has come to add a wallet, so a session is `linking` from the moment it opens. */
  linkingPlanned?: boolean
  /** Has just been linked to this account, so it may stay connected. */
  linkedAddress: string | null
  logoutOnDisconnect: boolean
  /** `token` is a handle. The cookies go with every request, so a session does not wait for its wallet. */
  cookieMode?: boolean
  /** A Solana session's address, once it may go on. Null if its wallet is absent, and unset until that is known. */
  solanaAddress?: string | null | undefined
  /** Why the last session ended, until the next one opens. */
  signedOutReason?: SignedOutReason | undefined
}

export type AuthEvent =
  | { type: 'CONFIGURED'; logoutOnDisconnect: boolean }
  | { type: 'RESTORE_STARTED'; token: string | null; loggedOut: boolean }
  | { type: 'RESTORED'; token: string; session: ActiveSession; linkedAddress?: string | undefined }
  | { type: 'RESTORE_FAILED'; token: string; error: Error }
  | { type: 'WALLET_CONNECTING' }
  | { type: 'WALLET_SETTLED'; wallet: ConnectedWallet | null }
  | { type: 'SOLANA_SETTLED'; address: string | null | undefined }
  | { type: 'SIGN_IN_STARTED'; attempt: SignInAttempt }
  | { type: 'SIGNED_IN'; attemptId: number; token: string; session: ActiveSession }
  | { type: 'SIGN_IN_REJECTED'; attemptId: number }
  | { type: 'SIGN_IN_FAILED'; attemptId: number; error: Error }
  | { type: 'TOKEN_REPLACED'; sessionId: string; token: string; session: ActiveSession }
  | { type: 'ACTION_FAILED'; error: Error }
  | { type: 'LINKING_PLANNED'; planned: boolean }
  | { type: 'LINKING_STARTED' }
  | { type: 'LINKING_ENDED'; linkedAddress: string | null }
  | { type: 'SESSION_ENDED'; token: string; loggedOut: boolean; reason?: SignedOutReason | undefined }
  | { type: 'LOGGED_OUT' }
  | { type: 'SIGN_OUT_EXPLAINED'; reason: SignedOutReason }

export const initialAuthState: AuthState = {
  status: 'RESTORING',
  token: null,
  session: null,
  attempt: null,
  error: null,
  wallet: null,
  walletStatus: 'unknown',
  rejectedAddress: null,
  loggedOut: false,
  linking: false,
  linkedAddress: null,
  logoutOnDisconnect: true,
}

export function sessionOf(token: string | null): ActiveSession | null {
  const claims = readClaims(token)
  if (!claims) return null
  return {
    id: claims.sid,
    userId: claims.userId,
    method: claims.auth_method,
    wallet: claims.web3_wallet ?? null,
  }
}

/** The token that may be used: the one held, once it has signed the user in. */
export function activeToken({ status, token }: AuthState): string | null {
  return status === 'AUTHENTICATED' ? token : null
}

/** Whether a saved session may yet come back by itself. */
export function isRestoring({ status, session, walletStatus, solanaAddress }: AuthState): boolean {
  const unsettled = session?.method === 'SOLANA_WALLET' ? solanaAddress !== null : walletStatus !== 'settled'
  return status === 'RESTORING' || (status === 'WAITING_FOR_WALLET' && unsettled)
}

export function isLoading(state: AuthState): boolean {
  return state.status === 'AUTHENTICATING' || isRestoring(state)
}

/** Whether the connected wallet may be asked to sign without a tap. The caller checks its chain. */
export function mayPromptAutomatically(state: AuthState): boolean {
  return (
    state.status === 'IDLE' &&
    state.token === null &&
    state.walletStatus === 'settled' &&
    state.wallet !== null &&
    state.wallet.address !== state.rejectedAddress &&
    !state.loggedOut
  )
}
