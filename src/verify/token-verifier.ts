import { AuthError } from '../shared/errors.js'
import { checkToken } from './check-token.js'
import type { RoleClaims, ServiceTokenClaims, TokenClaims } from './claims.js'
import { maxAgeOf, requireRecent, requireRole, roleOf, type VerifyOptions } from './demands.js'
import { type CookieOptions, createTokenFinder, type RequestWithHeaders } from './find-token.js'
import { publishedKeys, sharedSecrets } from './key-sources.js'
import { askServer } from './revocation.js'

const MAX_TIMEOUT_MS = 2 ** 31 - 1

export interface TokenVerifierOptions {
  /** The server's BASE_URL. */
  issuer: string
  /** Where this service reaches the server, if not at `issuer`. */
  serverUrl?: string
  /** For JWT_ALGORITHM=HS256: the server's SESSION_ENCRYPTION_KEY, or the new and the old one. */
  secret?: string | readonly string[]
  /** Refuses a token whose `aud` lacks this. See JWT_AUDIENCE. */
  audience?: string
  /** Makes `verifyRequest` read the session cookie when there is no Bearer token. */
  cookie?: CookieOptions
  /** Asks the server about every token, so that a logout counts at once. Default: false. */
  checkRevocation?: boolean
  /** For each call to the server. Default: 5000. */
  timeoutMs?: number
  fetch?: typeof fetch
  /** Milliseconds since 1970. */
  clock?: () => number
}

interface ServiceVerifierOptions extends Omit<TokenVerifierOptions, 'audience' | 'cookie'> {
  /** Takes only service tokens for this audience, in place of sign-in tokens. */
  serviceAudience: string
}

type GivenOptions = TokenVerifierOptions & Partial<ServiceVerifierOptions>

type Claims<AppClaims, Own> = Own & AppClaims & Omit<RoleClaims, keyof AppClaims>

/**
 * Both reject with an AuthError: UNAUTHORIZED for a bad token, SERVICE_UNAVAILABLE for an outage. With a `role`,
 * also ROLE_REQUIRED, or RPC_UNAVAILABLE if it cannot be told. With a `maxAge`, also REAUTH_REQUIRED.
 */
export interface TokenVerifier<AppClaims extends object = object, Own = TokenClaims> {
  verify(token: string | null | undefined, options?: VerifyOptions): Promise<Claims<AppClaims, Own>>
  /** Checks the token in the `Authorization: Bearer` header or, with the option `cookie`, in the cookie. */
  verifyRequest(request: RequestWithHeaders, options?: VerifyOptions): Promise<Claims<AppClaims, Own>>
}

/** `AppClaims` is what the server's `claims` hook adds. Make one verifier and keep it: it caches the keys. */
export function createTokenVerifier<AppClaims extends object = object>(
  options: ServiceVerifierOptions,
): TokenVerifier<AppClaims, ServiceTokenClaims>
export function createTokenVerifier<AppClaims extends object = object>(
  options: TokenVerifierOptions,
): TokenVerifier<AppClaims>
export function createTokenVerifier(options: GivenOptions): TokenVerifier<object, object> {
  const { secret, serviceAudience, checkRevocation = false, timeoutMs = 5000, clock = Date.now } = options
  if (!Number.isInteger(timeoutMs) || timeoutMs < 1 || timeoutMs > MAX_TIMEOUT_MS) {
    throw new TypeError(`timeoutMs must be a whole number from 1 to ${MAX_TIMEOUT_MS}`)
  }
  const issuer = readBaseUrl('issuer', options.issuer)
  const url = readBaseUrl('serverUrl', options.serverUrl ?? issuer)
  const expected = { issuer, ...readAudience(options) }
  const findToken = createTokenFinder(issuer, options.cookie)
  const send: typeof fetch = (input, init) => (options.fetch ?? fetch)(input, init)
  const server = { url, timeoutMs, fetch: send }
  // A secret that is named but undefined is an unset variable, not a wish for published keys.
  const keys = 'secret' in options ? sharedSecrets([secret ?? []].flat()) : publishedKeys(server)

  async function verify(token: string | null | undefined, demands?: VerifyOptions): Promise<object> {
    const [role, maxAge] = [roleOf(demands), maxAgeOf(demands)]
    if (!token) {
      throw new AuthError('UNAUTHORIZED', 'Sign in first, and send the token as "Authorization: Bearer …".')
    }
    const claims = await checkToken(token, keys, expected, clock())
    if (checkRevocation) {
      const { valid, roleClaims } = await askServer(server, token, role !== undefined, serviceAudience)
      if (!valid) throw new AuthError('UNAUTHORIZED', 'This session has ended. Sign in again.')
      Object.assign(claims, roleClaims)
    }
    if (role) requireRole(claims, role)
    if (maxAge !== undefined) requireRecent(claims, maxAge, clock())
    return claims
  }

  return { verify, verifyRequest: async (request, demands) => verify(findToken(request), demands) }
}

/** An option that is named but undefined is an unset variable, not a wish to take any audience. */
function readAudience(options: GivenOptions): { type: 'auth' | 'service'; audience?: string } {
  const isBad = (name: 'audience' | 'serviceAudience'): boolean =>
    name in options && (typeof options[name] !== 'string' || options[name] === '')
  if (isBad('audience'))
    throw new TypeError("audience must be one of the values in the server's JWT_AUDIENCE")
  if (isBad('serviceAudience'))
    throw new TypeError('serviceAudience must be what the app gives to getServiceToken')
  const { audience, serviceAudience, cookie } = options
  if (serviceAudience === undefined) return { type: 'auth', audience }
  if (audience || cookie) throw new TypeError('serviceAudience goes with neither audience nor cookie')
  return { type: 'service', audience: serviceAudience }
}

/** Spelled as the server spells its BASE_URL in `iss`. */
function readBaseUrl(name: string, text: string): string {
  if (/^https?:\/\/[^\s?#@/]+(?:\/[^\s?#]*)?$/i.test(text) && URL.canParse(text)) {
    const { origin, pathname } = new URL(text)
    return origin + pathname.replace(/\/+$/, '')
  }
  throw new TypeError(`${name} must be the siwegate server's URL, such as https://auth.example.com`)
}
