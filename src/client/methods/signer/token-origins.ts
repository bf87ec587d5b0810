import { addressOf } from '../../host/origin.js'

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/

/**
 * Gives a check that throws for a URL that may not have the token. A program's URLs often come from a model or
 * from another server's answer, and whoever holds a fresh token can link a wallet of their own to the account.
 */
export function keepTokenTo(server: URL, origins: readonly string[]): (url: URL) => void {
  const allowed = new Set([server.origin, ...origins.map((origin) => addressOf(origin).origin)])
  const isLocal = LOOPBACK.test(server.hostname)
  return ({ origin, hostname }) => {
    if (allowed.has(origin) || (isLocal && LOOPBACK.test(hostname))) return
    throw new TypeError(
      `authFetch does not send the token to ${origin}. If that is your API, add it to apiOrigins.`,
    )
  }
}
