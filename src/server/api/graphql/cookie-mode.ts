import { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import { mayUseCookies } from '../../../shared/session-cookie.js'
import type { NamedWallets } from '../../core/interfaces/wallet-claim.js'
import type { IssuedToken } from '../../core/sessions/token-issuer.js'
import type { CookieSettings } from '../../platform/config/cookies.js'
import type { Settings } from '../../platform/config/settings.js'
import type { Caller } from '../../platform/http/caller.js'
import { originNotAllowed } from '../http/cors.js'
import { clearingCookies, cookiesFor } from '../http/session-cookies.js'

export type SetCookie = (cookie: string) => void

/** What a GraphQL request that has `Siwegate-Session: cookie` can do with cookies. */
export interface CookieMode {
  /** Sets the cookies, and gives what the answer says in place of the token. */
  hand(issued: IssuedToken): CookieSession
  clear(): void
}

/** What a script may know of the token that it cannot read. */
export interface CookieSession extends NamedWallets {
  id: string
  userId: number
  authMethod: AuthMethodType
  chain?: string
  roles?: string[]
  issuedAt: number
  expiresAt: number
}

export function toCookieSession({
  session,
  roles,
  issuedAt,
  expiresAt,
}: Omit<IssuedToken, 'token'>): CookieSession {
  const { id, userId, authMethod, wallets, chainId } = session
  return {
    id,
    userId,
    authMethod,
    ...wallets,
    chain: chainId ? `eip155:${chainId}` : undefined,
    roles,
    issuedAt,
    expiresAt,
  }
}

export function requireCookiesOn({ cookies }: Settings): CookieSettings {
  if (cookies) return cookies
  throw new AuthError(
    'METHOD_NOT_CONFIGURED',
    'Cookie sessions are off: the server has no SESSION_COOKIE=on.',
  )
}

/** Throws if the request may not have cookies set, so call it before anything is changed. */
export function openCookieMode(
  settings: Settings,
  caller: Caller,
  setCookie: SetCookie | undefined,
): CookieMode {
  const cookies = requireCookiesOn(settings)
  if (!mayUseCookies(caller.origin, settings.allowedOrigins)) throw originNotAllowed(caller.origin ?? '')
  if (!setCookie) {
    const problem = 'Cookies cannot be set here: the app must pass setCookie to auth.context().'
    throw new AuthError('METHOD_NOT_CONFIGURED', problem)
  }
  return {
    hand(issued) {
      for (const cookie of cookiesFor(issued, cookies)) setCookie(cookie)
      return toCookieSession(issued)
    },
    clear() {
      for (const cookie of clearingCookies(cookies)) setCookie(cookie)
    },
  }
}
