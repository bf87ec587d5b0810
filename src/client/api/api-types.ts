import type { MergeOffer } from '../../shared/merge-offer.js'
import type { AuthMethodType, OAuthProvider } from '../../shared/method-types.js'
import type { Requirement } from '../../shared/requirement.js'

export type { AuthMethodType, MergeOffer, OAuthProvider, Requirement }
export type Purpose = 'SIGN_IN' | 'LINK'

export interface AuthConfig {
  appName: string
  /** CAIP-2 ids, such as `eip155:1`. */
  chains: string[]
  /** Whether Solana wallets can sign in. Absent if the server is an older one. */
  solana?: boolean
  email: boolean
  oauthProviders: OAuthProvider[]
  /** The domain that passkeys are made for. Null while they are off, and absent if the server is an older one. */
  passkeyRpId?: string | null
  walletConnectProjectId: string | null
}

export interface AuthMethod {
  id: string
  type: AuthMethodType
  /** A lower-case Ethereum address, a Solana address, an email address or the provider's id for the user. */
  identifier: string
  label: string | null
  createdAt: string
}

export interface User {
  id: number
  web3Wallet: string | null
  /** Absent if the server is an older one. */
  solanaWallet?: string | null
  ensName: string | null
  /** Sorted. Null while the server has no roles, and absent if it is an older one. */
  roles?: string[] | null
  authMethods: AuthMethod[]
  createdAt: string
}

export interface RoleCheck {
  role: string
  granted: boolean
  /** Any one of these grants the role, when each of its requirements is met. */
  needs: Requirement[][]
}

export interface Session {
  id: string
  current: boolean
  authMethod: AuthMethodType
  userAgent: string | null
  createdAt: string
  expiresAt: string
}

export interface TokenValidation {
  valid: boolean
  web3Wallet: string | null
  userId: number | null
  authMethod: AuthMethodType | null
}

export interface IssuedToken {
  token: string
  web3Wallet: string | null
  /** Only from Solana's own sign-in and link. */
  solanaWallet?: string | null
}

/** What cookie mode tells in the place of a token. None of it is secret. */
export interface CookieSession {
  id: string
  userId: number
  authMethod: AuthMethodType
  web3Wallet: string | null
  /** A CAIP-2 id, for a session that a wallet opened. */
  chain: string | null
  /** The times of the token in the cookie. The session can outlast it. */
  issuedAt: string
  expiresAt: string
}

export interface WalletProof {
  message: string
  signature: string
}

/** The signature is in base64. */
export interface SolanaProof extends WalletProof {
  /** What the wallet says that it signed, in base64, where that is not the bare message. */
  signedMessage?: string | undefined
}
