import type { AuthConfig, MergeOffer, User } from './api-types.js'
import type { AuthResult } from './auth-result.js'
import { type AuthState, type AuthStatus, activeToken, isLoading, type SignInMethod } from './auth-state.js'
import type { InitialSession } from './cookie/handle.js'
import type { SolanaWallet } from './solana/solana-wallet.js'

/** A link that was refused, and whose proof would pass as a merge. */
export interface KeptMerge {
  offer: MergeOffer
  userId: number | undefined
  /** Sends the proof once more, as a merge. Calls made together share one request. */
  confirm(): Promise<AuthResult>
}

/** What the server has told, beside the session. */
export interface Loaded {
  config: AuthConfig | null
  /** Whether the config has come, or the first request for it has failed. */
  configSettled: boolean
  user: User | null
  /** Names the kept message that the server has not accepted yet, while it is being offered again. */
  awaited?: string | undefined
  merge?: KeptMerge | undefined
  solanaWallets?: SolanaWallet[] | undefined
  /** What a server rendered this page with. Its roles count until the user has loaded. */
  rendered?: InitialSession | null | undefined
}

/** The state as an app sees it, in any framework. */
export interface AuthView {
  status: AuthStatus
  isAuthenticated: boolean
  isLoading: boolean
  /** A multisig's other owners have yet to approve. The status is AUTHENTICATING, unless it is for a link or a fresh proof. */
  awaitingApproval: boolean
  /** An `AuthClientError`, which has a `code`. */
  error: Error | null
  /** Null unless authenticated, and always in cookie mode. */
  authToken: string | null
  /** The session's Ethereum wallet, in lower case. Null unless authenticated, or if the user has none. */
  walletAddress: string | null
  /** The Solana wallet that signed in, or else the user's earliest. It may come only with `user`. */
  solanaAddress: string | null
  /** Those in this browser, the last used first. Null while Solana is off, and until they have been looked for. */
  solanaWallets: SolanaWallet[] | null
  userRejectedAuth: boolean
  /** How the user is signing in, or tried to when the status is REJECTED or ERROR. */
  signInMethod: SignInMethod | null
  /** Loaded just after signing in. */
  user: User | null
  /** Sorted. Null until the user has loaded, and while the server has no roles. */
  roles: string[] | null
  /** Set after a link failed with IDENTITY_IN_USE, if a merge is possible. */
  mergeOffer: MergeOffer | null
  /** What the server offers. Null until loaded. */
  config: AuthConfig | null
}

export function keptMerge({ session }: AuthState, { merge }: Loaded): KeptMerge | undefined {
  return merge?.userId === session?.userId ? merge : undefined
}

export function viewOf(state: AuthState, loaded: Loaded): AuthView {
  const { status, session } = state
  const { config, awaited, rendered } = loaded
  const isAuthenticated = status === 'AUTHENTICATED'
  const user = isAuthenticated && loaded.user?.id === session?.userId ? loaded.user : null
  // Never the token's claim, which may be a day old.
  const known = user ?? (isAuthenticated && rendered?.sessionId === session?.id ? rendered : null)
  return {
    status,
    isAuthenticated,
    isLoading: isLoading(state),
    awaitingApproval: awaited !== undefined && (isAuthenticated || status === 'AUTHENTICATING'),
    error: state.error,
    authToken: state.cookieMode ? null : activeToken(state),
    walletAddress: isAuthenticated ? (session?.wallet ?? null) : null,
    solanaAddress: (isAuthenticated && (state.solanaAddress ?? known?.solanaWallet)) || null,
    solanaWallets: loaded.solanaWallets ?? null,
    userRejectedAuth: status === 'REJECTED',
    signInMethod: state.attempt?.method ?? null,
    user,
    roles: known?.roles ?? null,
    mergeOffer: keptMerge(state, loaded)?.offer ?? null,
    config,
  }
}
