import { cookieName, cookieReach, mayUseCookies, readCookie } from '../../../shared/session-cookie.js'
import { requireFitsCookie } from '../../core/sessions/cookie-size.js'
import type { IssuedToken } from '../../core/sessions/token-issuer.js'
import type { CookieSettings } from '../../platform/config/cookies.js'
import type { Settings } from '../../platform/config/settings.js'
import type { Caller } from '../../platform/http/caller.js'
import type { RequestHead } from '../../platform/http/messages.js'

const REFRESH_VALUE = /^([\w-]{1,100})\.([\w-]{43})$/

/** The caller as its cookies describe it. Its Bearer token no longer counts. */
export function withCookies(
  caller: Caller,
  request: RequestHead,
  { cookies, allowedOrigins }: Settings,
): Caller {
  const meantFor = request.header('siwegate-session-id')
  const namesSession = meantFor !== undefined
  const anonymous = (): Caller => ({ ...caller, token: undefined, cookies: { namesSession } })
  if (!cookies || !mayUseCookies(caller.origin, allowedOrigins)) return anonymous()

  const header = request.header('cookie')
  const [, sessionId, secret] = REFRESH_VALUE.exec(readCookie(header, nameOf('refresh', cookies)) ?? '') ?? []
  // A browser sends its current cookies even with a call that was meant for the session before.
  if (namesSession && meantFor !== sessionId) return anonymous()
  const refresh = sessionId && secret ? { sessionId, secret } : undefined
  return {
    ...caller,
    token: readCookie(header, nameOf('token', cookies)),
    cookies: { refresh, namesSession },
  }
}

/** The Set-Cookie values that hand a token to the browser. */
export function cookiesFor(issued: IssuedToken, settings: CookieSettings): string[] {
  const { token, session, issuedAt, expiresAt, refreshSecret } = issued
  const secondsUntil = (time: number): number => Math.ceil((time - issuedAt) / 1000)
  requireFitsCookie(token)
  const cookies = [write('token', token, secondsUntil(expiresAt), settings)]
  if (refreshSecret) {
    cookies.push(
      write('refresh', `${session.id}.${refreshSecret}`, secondsUntil(session.expiresAt), settings),
    )
  }
  return cookies
}

export function clearingCookies(settings: CookieSettings): string[] {
  return [write('token', '', 0, settings), write('refresh', '', 0, settings)]
}

type Kind = Parameters<typeof cookieName>[0]

function nameOf(kind: Kind, { secure, domain }: CookieSettings): string {
  return cookieName(kind, cookieReach(secure, domain !== undefined))
}

function write(kind: Kind, value: string, maxAge: number, settings: CookieSettings): string {
  const cookie = `${nameOf(kind, settings)}=${value}; Max-Age=${maxAge}; Path=/; HttpOnly; SameSite=Lax`
  return cookie + (settings.secure ? '; Secure' : '') + (settings.domain ? `; Domain=${settings.domain}` : '')
}

export function isInCookieMode(request: RequestHead): boolean {
  return request.header('siwegate-session')?.toLowerCase() === 'cookie'
}
