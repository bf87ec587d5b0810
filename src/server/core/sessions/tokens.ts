import { hash } from 'node:crypto'
import type { JWTPayload } from 'jose'
import { decodeProtectedHeader } from 'jose/decode/protected_header'
import { JOSEError } from 'jose/errors'
import { CompactSign } from 'jose/jws/compact/sign'
import { jwtVerify } from 'jose/jwt/verify'
import { COMPACT_JWT } from '../../../shared/compact-jwt.js'
import { keepRecent } from '../../platform/recent.js'
import type { KeyRing } from '../keys/key-ring.js'

const MAX_REMEMBERED_TOKENS = 50_000

/** The claims that decide whether a token is valid, and where. */
interface CheckedClaims {
  type: 'auth' | 'service'
  aud?: string | string[]
  sid: string
  userId: number
  web3_wallet?: string
  exp: number
}

export interface Tokens {
  sign(claims: JWTPayload & CheckedClaims): Promise<string>
  /** Checks signature, issuer and expiry, but not the session. Undefined for a token that fails. */
  verify(token: string): Promise<Verified | undefined>
}

interface Verified extends CheckedClaims {
  /** The values of those claims in `linkNames` that it has. */
  linkIds: unknown[]
  keyId?: string
}

export function createTokens(
  ring: KeyRing,
  issuer: string,
  clock: () => number,
  linkNames: readonly string[],
): Tokens {
  // A signature that was good stays good, and checking it is the dearest part of a request.
  const verified = keepRecent<Verified>(MAX_REMEMBERED_TOKENS)

  function remember(token: string, claims: JWTPayload & CheckedClaims, keyId?: string): Verified {
    const { type, aud, sid, userId, web3_wallet, exp } = claims
    const linkIds = linkNames.map((name) => claims[name]).filter((id) => id !== undefined)
    const entry = { type, aud, sid, userId, web3_wallet, exp, linkIds, keyId }
    verified.set(fingerprint(token), entry)
    return entry
  }

  async function checkSignature(token: string): Promise<Verified | undefined> {
    if (!COMPACT_JWT.test(token)) return undefined
    const keyId = keyIdOf(token)
    for (const { key, algorithm } of await ring.verificationKeys(keyId)) {
      try {
        const rules = { algorithms: [algorithm], issuer, currentDate: new Date(clock()) }
        const { payload } = await jwtVerify(token, key, rules)
        return isOurs(payload) ? remember(token, payload, keyId) : undefined
      } catch (error) {
        if (!(error instanceof JOSEError)) throw error
      }
    }
    return undefined
  }

  return {
    async sign(claims) {
      await ring.freshen()
      const { id: kid, algorithm: alg, key } = ring.signingKey()
      const token = await new CompactSign(Buffer.from(JSON.stringify(claims)))
        .setProtectedHeader({ alg, typ: 'JWT', kid })
        .sign(key)
      remember(token, claims, kid)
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

function keyIdOf(token: string): string | undefined {
  try {
    const { kid } = decodeProtectedHeader(token)
    return typeof kid === 'string' ? kid : undefined
  } catch {
    return undefined
  }
}

/** Under HS256 other services hold the key too, and may sign tokens of their own with it. */
function isOurs(claims: JWTPayload): claims is JWTPayload & CheckedClaims {
  const { type, sid, userId, exp } = claims
  const namesSession = typeof sid === 'string' && !sid.includes('\0') && Number.isInteger(userId)
  return (type === 'auth' || type === 'service') && namesSession && exp !== undefined
}

/** Short, whatever claims an app adds, and of no use to someone who reads the process's memory. */
function fingerprint(token: string): string {
  return hash('sha256', token, 'base64')
}
