import type { EmailProof, OAuthProvider, Purpose, Session } from './api-types.js'
import type { AuthResult, EmailCodeResult, RoleCheckOptions, RoleResult } from './auth-result.js'
import type { ConnectedWallet } from './auth-state.js'
import type { AuthView } from './auth-view.js'
import type { SessionOptions } from './flows/auth-store.js'
import type { Eip1193Provider } from './provider-wallet.js'

export interface BrowserAuthOptions extends SessionOptions {
  /** The wallet, such as `window.ethereum`. It can also be given later, with `setProvider`. */
  provider?: Eip1193Provider | null | undefined
  /** Asks a connected wallet to sign without waiting for `signIn()`. Default: false. */
  autoAuthenticate?: boolean
  /** Ends a wallet session when its wallet disconnects, which some wallets do on locking. Default: true. */
  logoutOnDisconnect?: boolean
  /** Offers the wallet to connect and sign in one prompt (ERC-7846). Default: true. */
  signOnConnect?: boolean
}

export interface BrowserAuthState extends AuthView {
  /** The provider's account, in lower case, and chain. It need not be signed in. */
  connectedWallet: ConnectedWallet | null
  /** True from `addWallet` until `linkWallet` or `cancel`. */
  addingWallet: boolean
}

/** No function needs its `this`, and no action rejects: a failure resolves with `success: false`. */
export interface BrowserAuth {
  /** The same object until something in it changes. */
  getState(): BrowserAuthState
  /** The state that a server renders, for hydration. */
  getInitialState(): BrowserAuthState
  /** Calls the listener after each change. Gives the function that stops it. */
  subscribe(listener: (state: BrowserAuthState) => void): () => void
  setProvider(provider: Eip1193Provider | null | undefined): void

  /** Connects the wallet if need be, and has it sign. */
  signIn(): Promise<AuthResult>
  sendEmailCode(email: string, purpose?: Purpose): Promise<EmailCodeResult>
  signInWithEmail(proof: EmailProof): Promise<AuthResult>
  /** Leaves for the provider, so it resolves only if that fails. The sign-in finishes on return. */
  signInWithOAuth(provider: OAuthProvider): Promise<AuthResult>
  /** Stops waiting for the wallet or its owners or, if nothing is awaited, stops adding a wallet. */
  cancel(): void
  /** Takes effect at once, and resolves after the first try at telling the server. */
  logout(): Promise<void>
  /** Checks the saved session again. */
  restoreAuth(): void
  /** `fetch` as the signed-in user. It waits for a saved session to come back, and rejects as `fetch` does. */
  authFetch: typeof fetch
  /** A token to hand to another service, or null for a visitor. It is kept until it is nearly over. A failure rejects. */
  getServiceToken(audience: string): Promise<string | null>
  /** Asks whether the user has a role, and what it takes. The state's `roles` follow the answer. */
  checkRole(role: string, options?: RoleCheckOptions): Promise<RoleResult>

  /** Lets the user change to another wallet without being logged out. */
  addWallet(): Promise<AuthResult>
  /** Links the provider's account, connecting it if need be. */
  linkWallet(): Promise<AuthResult>
  linkEmail(proof: EmailProof): Promise<AuthResult>
  linkOAuth(provider: OAuthProvider): Promise<AuthResult>
  /** Accepts the state's `mergeOffer`, which ends the other account. It needs no new proof. */
  confirmMerge(): Promise<AuthResult>
  declineMerge(): void
  unlink(methodId: string): Promise<AuthResult>
  listSessions(): Promise<AuthResult & { sessions?: Session[] }>
  revokeSession(sessionId: string): Promise<AuthResult>
  logoutEverywhere(): Promise<AuthResult>
  deleteAccount(): Promise<AuthResult>

  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. It must be of the same account. */
  confirmWithWallet(): Promise<AuthResult>
  confirmWithEmail(proof: EmailProof): Promise<AuthResult>
  confirmWithOAuth(provider: OAuthProvider): Promise<AuthResult>

  /** Stops all timers and listeners. The saved session stays. */
  destroy(): void
}
