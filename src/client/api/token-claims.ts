import type { AuthMethodType } from './api-types.js'
import { fromBase64url } from './base64url.js'

export interface TokenClaims {
  sid: string
  userId: number
  auth_method: AuthMethodType
  web3_wallet?: string
  solana_wallet?: string
  chain_id?: number
  iat: number
  exp: number
}

/** Anything else cannot travel in a header, and the failure would look like an outage. */
const JWT = /^[\w-]+\.([\w-]+)\.[\w-]+$/
const MAX_TOKEN_LENGTH = 16_000

/** Begins what cookie mode holds in the place of a token: the same claims, as plain JSON. */
export const HANDLE_PREFIX = 'cookie:'

function claimsText(token: string): string {
  if (token.startsWith(HANDLE_PREFIX)) return token.slice(HANDLE_PREFIX.length)
  return fromBase64url(JWT.exec(token)?.[1] ?? '')
}

/** Reads a token without verifying it: only the server can do that. Null when it is not one of ours. */
export function readClaims(token: string | null): TokenClaims | null {
  if (!token || token.length > MAX_TOKEN_LENGTH) return null
  try {
    const claims: TokenClaims = JSON.parse(claimsText(token))
    return claims.sid && [claims.userId, claims.iat, claims.exp].every(Number.isFinite) ? claims : null
  } catch {
    return null
  }
}

export function isSameSession(token: string | null, other: string | null): boolean {
  return readClaims(token)?.sid === readClaims(other)?.sid
}
