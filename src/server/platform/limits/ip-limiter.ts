import ipaddr from 'ipaddr.js'
import type { Settings } from '../config/settings.js'
import { isInternal, trustUnset } from '../config/trust-proxy.js'
import { keepRecent } from '../recent.js'
import { rateLimited } from './counters.js'
import type { WarnOfProxy } from './proxy-warning.js'

const WINDOW_MS = 60_000
const MAX_WINDOWS = 50_000

/**
 * Counts one use of an operation, and throws RATE_LIMITED past `perMinute` times RATE_LIMIT_FACTOR.
 * With `uses` 0 it counts nothing, and throws if the limit has been passed.
 */
export type IpLimiter = (ip: string | undefined, operation: string, perMinute: number, uses?: 0 | 1) => void

/** Kept in memory: these limits protect a replica, while those that protect an account are in the database. */
export function createIpLimiter(
  { rateLimitFactor, trustProxy }: Pick<Settings, 'rateLimitFactor' | 'trustProxy'>,
  clock: () => number,
  warnOfProxy: WarnOfProxy,
): IpLimiter {
  const windows = keepRecent<{ count: number; endsAt: number }>(MAX_WINDOWS)

  return (ip, operation, perMinute, uses = 1) => {
    if (ip === undefined) {
      // One shared budget would let a single visitor lock everyone out.
      warnOfProxy(
        "no per-IP limits apply, because a request's sender is unknown and a visitor can write any header. Behind proxies that add to X-Forwarded-For, set TRUST_PROXY to their number. With none, pass clientAddress to fetch(), or in Next.js put one in front",
      )
      return
    }
    const key = `${operation} ${networkOf(ip)}`
    const now = clock()
    let window = windows.get(key)
    if (!window || window.endsAt <= now) {
      window = { count: 0, endsAt: now + WINDOW_MS }
      windows.set(key, window)
    }
    window.count += uses
    if (window.count <= perMinute * rateLimitFactor) return
    // The only sign of a proxy that adds no header.
    if ((trustProxy === trustUnset || trustProxy(ip, 0)) && isInternal(ip)) {
      warnOfProxy(
        `${ip} has reached a per-IP limit. If it is a proxy, all visitors share that limit: have it send X-Forwarded-For, and name it in TRUST_PROXY`,
      )
    }
    throw rateLimited('Too many requests from your network', window.endsAt - now)
  }
}

/** One IPv6 subscriber has a whole /64. */
function networkOf(ip: string): string {
  if (!ip.includes(':') || !ipaddr.isValid(ip)) return ip
  const address = ipaddr.process(ip)
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address.toString()
}
