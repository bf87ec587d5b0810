export type {
  AuthConfig,
  AuthMethod,
  AuthMethodType,
  CookieSession,
  MergeOffer,
  OAuthProvider,
  Requirement,
  Session,
  SolanaProof,
  User,
} from './api/api-types.js'
export { AuthClientError, type AuthErrorCode } from './api/errors.js'
export type { AuthClientOptions } from './api/graphql-request.js'
export { type AuthClient, type CookieAuthClient, createAuthClient } from './auth-client.js'
export { type BrowserAuth, type BrowserAuthOptions, createBrowserAuth } from './browser-auth.js'
export { getAuthToken } from './host/storage.js'
export type { EmailProof } from './methods/email/email.js'
export { createSignerAuth, type SignerAuth, type SignerAuthOptions } from './methods/signer/signer-auth.js'
export type { Eip1193Provider } from './methods/wallet/ethereum/provider-wallet.js'
export { authReducer } from './state/auth-reducer.js'
export type { AuthResult } from './state/auth-result.js'
export { type AuthEvent, type AuthState, type AuthStatus, initialAuthState } from './state/auth-state.js'
export type { InitialSession, SolanaWallet } from './state/auth-view.js'
export type { BrowserAuthState } from './state/snapshots.js'
