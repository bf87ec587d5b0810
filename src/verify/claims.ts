import type { AuthMethodType } from '../shared/method-types.js'

/** What every siwegate token says. */
export interface TokenClaims {
  type: 'auth'
  userId: number
  /** Lower case. Absent if the user has no Ethereum wallet. */
  web3_wallet?: string
  /** Base58, while the server has Solana on. Absent if the user has no Solana wallet. */
  solana_wallet?: string
  /** For an imported user: their id in the system that they came from. */
  external_id?: string
  /** How this session signed in. */
  auth_method: AuthMethodType
  /** When the session's proof was made, in seconds. A refresh keeps it. Absent in tokens of earlier releases. */
  auth_time?: number
  /** Only for Ethereum wallets' sessions. */
  chain_id?: number
  /** The session's id. */
  sid: string
  /** `userId` as text. */
  sub: string
  iss: string
  /** With JWT_AUDIENCE. */
  aud?: string | string[]
  jti: string
  iat: number
  exp: number
}

export type ServiceTokenClaims = Omit<TokenClaims, 'type' | 'aud'> & { type: 'service'; aud: string }

/** What a token says while the server has roles. An app's own claims may have these names otherwise. */
export interface RoleClaims {
  /** Sorted. As of the token's issue, unless the server was asked. */
  roles?: string[]
  /** Roles that are left out only because a chain could not be read. */
  unknown_roles?: string[]
}
