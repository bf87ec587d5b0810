import { errors, type JWTPayload, jwtVerify } from 'jose'
import { COMPACT_JWT } from '../shared/compact-jwt.js'
import { AuthError } from '../shared/errors.js'
import { quote } from '../shared/quote.js'
import type { KeySource } from './key-sources.js'

interface Expected {
  issuer: string
  audience?: string
  type: 'auth' | 'service'
}

/** Checks the signature, issuer, audience, expiry and type. */
export async function checkToken(
  token: string,
  { algorithms, keys }: KeySource,
  expected: Expected,
  now: number,
): Promise<JWTPayload> {
  if (!COMPACT_JWT.test(token)) throw new AuthError('UNAUTHORIZED', 'The token is not a signed JWT.')
  const { issuer, audience, type } = expected
  const rules = { algorithms, issuer, audience, requiredClaims: ['exp'], currentDate: new Date(now) }
  let failure: errors.JOSEError | undefined
  for (const key of keys) {
    try {
      const { payload } = await jwtVerify(token, key, rules)
      if (payload.type === type && typeof payload.userId === 'number') return payload
      throw new AuthError(
        'UNAUTHORIZED',
        `The token is not a ${type === 'auth' ? 'sign-in' : 'service'} token.`,
      )
    } catch (error) {
      if (!(error instanceof errors.JOSEError)) throw error
      failure = error
      if (!(error instanceof errors.JWSSignatureVerificationFailed)) break
    }
  }
  // With no cause: jose's errors hold the token's claims, and errors get logged.
  throw new AuthError('UNAUTHORIZED', explain(failure, algorithms, expected))
}

function explain(
  failure: errors.JOSEError | undefined,
  algorithms: string[],
  { issuer, audience, type }: Expected,
): string {
  if (failure instanceof errors.JWTExpired) return 'The token has expired.'
  if (failure instanceof errors.JOSEAlgNotAllowed)
    return `The token is not signed with ${algorithms.join(' or ')}.`
  if (failure instanceof errors.JWTClaimValidationFailed) {
    if (failure.claim === 'aud')
      return `The token is not meant for ${quote(String(audience))}: see ${type === 'auth' ? 'JWT_AUDIENCE' : 'getServiceToken'}.`
    return failure.claim === 'iss'
      ? `The token was issued by ${quote(String(failure.payload.iss))}, not by ${quote(issuer)}.`
      : `The token's ${quote(failure.claim)} claim is not valid.`
  }
  return 'The token was not signed by the sign-in server.'
}
