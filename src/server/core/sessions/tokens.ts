import { hash } from 'node:crypto'
import type { JWTPayload } from 'jose'
import { LRUCache } from 'lru-cache'
import type { KeyRing } from '../keys/key-ring.js'
import { isSignedBy, readJws, signJws } from './jws.js'

const MAX_REMEMBERED_TOKENS = 50_000

/** The claims that decide whether a token is valid. */
interface CheckedClaims {
  sid: string
  userId: number
  web3_wallet?: string
  siwegate_link?: string
  siwegate_solana_link?: string
  exp: number
}

export interface Tokens {
  sign(claims: JWTPayload & CheckedClaims): Promise<string>
  /** Checks signature, issuer and expiry, but not the session. Undefined for a token that fails. */
  verify(token: string): Promise<CheckedClaims | undefined>
}

type Verified = CheckedClaims & { keyId?: string }

export function createTokens(ring: KeyRing, issuer: string, clock: () => number): Tokens {
  // A signature that was good stays good, and checking it is the dearest part of a request.
  const verified = new LRUCache<string, Verified>({ max: MAX_REMEMBERED_TOKENS })

  function remember(
    token: string,
    { sid, userId, web3_wallet, siwegate_link, siwegate_solana_link, exp }: CheckedClaims,
    keyId?: string,
  ): Verified {
    const entry = { sid, userId, web3_wallet, siwegate_link, siwegate_solana_link, exp, keyId }
    verified.set(fingerprint(token), entry)
    return entry
  }

  async function checkSignature(token: string): Promise<Verified | undefined> {
    const [header, payload] = [readJws(token, 'header'), readJws(token, 'payload')]
    if (!header || !payload || 'crit' in header) return undefined
    const keyId = typeof header.kid === 'string' ? header.kid : undefined
    for (const key of await ring.verificationKeys(keyId)) {
      if (key.algorithm === header.alg && (await isSignedBy(token, key)))
        return isSignInToken(payload) ? remember(token, payload, keyId) : undefined
    }
    return undefined
  }

  /** Under HS256 other services hold the key too, and may sign tokens of their own with it. */
  function isSignInToken(claims: JWTPayload): claims is JWTPayload & CheckedClaims {
    const { type, iss, sid, exp, nbf = 0 } = claims
    const hasBegun = typeof nbf === 'number' && nbf * 1000 <= clock()
    return type === 'auth' && iss === issuer && typeof sid === 'string' && typeof exp === 'number' && hasBegun
  }

  return {
    async sign(claims) {
      await ring.freshen()
      const key = ring.signingKey()
      const token = await signJws(claims, key)
      remember(token, claims, key.id)
      return token
    },
    async verify(token) {
      const claims = verified.get(fingerprint(token)) ?? (await checkSignature(token))
      if (!claims || claims.exp * 1000 <= clock()) return undefined
      await ring.freshen()
      return ring.has(claims.keyId) ? claims : undefined
    },
  }
}

/** Short, whatever claims an app adds, and of no use to someone who reads the process's memory. */
function fingerprint(token: string): string {
  return hash('sha256', token, 'base64')
}
