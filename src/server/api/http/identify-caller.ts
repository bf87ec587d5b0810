import { randomUUID } from 'node:crypto'
import { isIP } from 'node:net'
import { isInternal, type TrustProxy, trustNoProxy } from '../../platform/config/trust-proxy.js'
import type { Caller } from '../../platform/http/caller.js'
import type { RequestHead } from '../../platform/http/messages.js'
import type { WarnOfProxy } from '../../platform/limits/proxy-warning.js'

const REQUEST_ID = /^[\w.:=-]{1,100}$/
const BEARER = /^Bearer +(\S+)$/i
const MAX_USER_AGENT_LENGTH = 256

export function identifyCaller(request: RequestHead, trustProxy: TrustProxy, warn?: WarnOfProxy): Caller {
  const givenId = request.header('x-request-id')
  return {
    requestId: givenId && REQUEST_ID.test(givenId) ? givenId : randomUUID(),
    ip: clientAddress(request, trustProxy, trustProxy === trustNoProxy ? undefined : warn),
    origin: request.header('origin'),
    userAgent: request.header('user-agent')?.slice(0, MAX_USER_AGENT_LENGTH),
    token: BEARER.exec(request.header('authorization') ?? '')?.[1],
    // Named here, so that a copy with cookies has the same shape, which V8 makes far faster.
    cookies: undefined,
  }
}

/** Walks X-Forwarded-For from the right, where proxies append. What lies further left, the client wrote. */
function clientAddress(request: RequestHead, trustProxy: TrustProxy, warn?: WarnOfProxy): string | undefined {
  const fromHost = trustProxy.header && request.header(trustProxy.header)
  if (fromHost && isIP(fromHost)) return fromHost
  let address = request.peerAddress
  const forwarded = request.header('x-forwarded-for')?.split(',').reverse() ?? []
  for (const [hop, entry] of forwarded.entries()) {
    const next = withoutPort(entry.trim())
    if (!trustProxy(address, hop)) {
      // Past the first hop, a public address is the visitor's, whatever they wrote before it.
      if (address && (hop === 0 || isInternal(address))) {
        warn?.(
          `${address} sent X-Forwarded-For, but TRUST_PROXY does not cover it. If it is your proxy, add it, or all visitors share its per-IP limits`,
        )
      }
      return address
    }
    if (!isIP(next)) return address
    address = next
  }
  if (forwarded.length === 0) {
    if (request.header('x-real-ip') ?? request.header('forwarded')) {
      warn?.(
        'a request has X-Real-IP or Forwarded, which are not read. Have the proxy send X-Forwarded-For and name it in TRUST_PROXY, or all visitors share its per-IP limits',
      )
    }
  } else if (trustProxy(undefined, forwarded.length)) {
    // Only a count trusts a hop whose address is unknown.
    warn?.(
      'a request came through fewer proxies than TRUST_PROXY counts. If all do, visitors can choose their own address: lower it',
    )
  }
  return address
}

function withoutPort(entry: string): string {
  return /^\[(.+)\](?::\d+)?$/.exec(entry)?.[1] ?? /^([\d.]+):\d+$/.exec(entry)?.[1] ?? entry
}
