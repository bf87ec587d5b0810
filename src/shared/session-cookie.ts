import { isAllowedOrigin } from './allowed-origins.js'

/** Who can set a cookie: anyone on the network (plain http), a sibling host, or only the host itself. */
export type CookieReach = 'http' | 'shared' | 'host'

// Browsers enforce these prefixes, so a cookie with that name cannot have been planted from further away.
const PREFIXES: Record<CookieReach, string> = { http: '', shared: '__Secure-', host: '__Host-' }

export function cookieReach(secure: boolean, shared: boolean): CookieReach {
  if (!secure) return 'http'
  return shared ? 'shared' : 'host'
}

export function cookieName(kind: 'token' | 'refresh', reach: CookieReach): string {
  return `${PREFIXES[reach]}siwegate_${kind}`
}

/** Of several with one name, the last: a browser sends the newest, on the widest path, after the others. */
export function readCookie(header: string | undefined, name: string): string | undefined {
  const start = `${name}=`
  const pair = header?.split(';').findLast((written) => written.trimStart().startsWith(start))
  return pair?.trim().slice(start.length) || undefined
}

/** A browser also sends cookies for a foreign page's form or script, and then says so in Origin. */
export function mayUseCookies(origin: string | undefined, allowedOrigins: readonly string[]): boolean {
  return origin === undefined || isAllowedOrigin(origin, allowedOrigins)
}
