import type { AuthConfig, AuthMethodType, MergeOffer, User } from '../api/api-types.js'
import type { AuthResult } from './auth-result.js'
import {
  type AuthState,
  type AuthStatus,
  activeToken,
  isLoading,
  type SignedOutReason,
  type SignInMethod,
} from './auth-state.js'

/** A Solana wallet that is installed in this browser. Its actions never reject. */
export interface SolanaWallet {
  name: string
  /** A data URL. */
  icon: string | undefined
  /** The account that it shows to this page, if it is connected. It need not be signed in. */
  address: string | null
  lastUsed: boolean
  /** Whether the latest sign-in, under way or failed, is with this wallet. */
  asked: boolean
  /** Connects it and has it sign. A saved session that only lacks its wallet needs no signature. */
  signIn(): Promise<AuthResult>
  link(): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. */
  confirm(): Promise<AuthResult>
  /** Fetches what `confirm` needs, so that the tap reaches the wallet at once. */
  prepareToConfirm(): void
}

/** What `auth.getSession` found on the server. */
export interface InitialSession {
  userId: number
  sessionId: string
  authMethod: AuthMethodType
  web3Wallet?: string | null
  solanaWallet?: string | null
  chainId?: number | null
  roles?: string[] | null
}

/** What is known beside the state machine. Each field has one owner, which alone can set it. */
export interface Loaded {
  config: AuthConfig | null
  /** Whether the config has come, or the first request for it has failed. */
  configSettled: boolean
  user: User | null
  /** What a server rendered this page with. Its roles count until the user has loaded. */
  rendered: InitialSession | null
  /** What this user's last link was refused with, if its proof would pass as a merge. */
  merge: { offer: MergeOffer; userId: number | undefined } | null
  /** Names the kept message that the server has not accepted yet, while it is being offered again. */
  awaited: string | null
  solanaWallets: SolanaWallet[] | null
  /** Why Solana's code has not come. */
  solanaError: Error | null
  canUsePasskeys: boolean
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
  /** Whether the server has passkeys, and this browser can use them on this host. */
  canUsePasskeys: boolean
  userRejectedAuth: boolean
  /** Why the last session ended. Null before one has, and again once the next has opened. */
  signedOutReason: SignedOutReason | null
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

export function viewOf(state: AuthState, loaded: Loaded): AuthView {
  const { status, session } = state
  const { config, awaited, rendered, merge, solanaWallets } = loaded
  const isAuthenticated = status === 'AUTHENTICATED'
  const user = isAuthenticated && loaded.user?.id === session?.userId ? loaded.user : null
  // Never the token's claim, which may be a day old.
  const known = user ?? (isAuthenticated && rendered?.sessionId === session?.id ? rendered : null)
  return {
    status,
    isAuthenticated,
    isLoading: isLoading(state),
    awaitingApproval: awaited !== null && (isAuthenticated || status === 'AUTHENTICATING'),
    error: state.error,
    authToken: state.cookieMode ? null : activeToken(state),
    walletAddress: isAuthenticated ? (session?.wallet ?? null) : null,
    solanaAddress: (isAuthenticated && (state.solanaAddress ?? known?.solanaWallet)) || null,
    solanaWallets,
    canUsePasskeys: loaded.canUsePasskeys,
    userRejectedAuth: status === 'REJECTED',
    signedOutReason: state.signedOutReason ?? null,
    signInMethod: state.attempt?.method ?? null,
    user,
    roles: known?.roles ?? null,
    mergeOffer: merge && merge.userId === session?.userId ? merge.offer : null,
    config,
  }
}

export function hasWallet(user: User, address: string): boolean {
  return user.authMethods.some(
    ({ type, identifier }) => type === 'WEB3_WALLET' && identifier === address.toLowerCase(),
  )
}

/** Until the server has said which chains it takes, it is given the benefit of the doubt. */
export function serverSupports(config: AuthConfig | null, chainId: number): boolean {
  return config?.chains.includes(`eip155:${chainId}`) ?? true
}
