import ipaddr from 'ipaddr.js'
import { quote } from '../../../shared/quote.js'
import { BadValue } from './reader.js'
import { listOf } from './values.js'

export interface TrustProxy {
  /** Whether to believe the proxy at `address`, which is `hop` steps from this server (0 is the socket's peer). */
  (address: string | undefined, hop: number): boolean
  /** Holds the visitor's address, and is read in place of X-Forwarded-For. */
  header?: string
}

const NAMED_RANGES: ReadonlyMap<string, string[]> = new Map([
  ['loopback', ['127.0.0.0/8', '::1/128']],
  ['private', ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7']],
])

const INTERNAL_RANGES: ReadonlySet<string> = new Set([
  'loopback',
  'private',
  'uniqueLocal',
  'linkLocal',
  'carrierGradeNat',
])

/** The operator has said that there is no proxy. */
export const trustNoProxy: TrustProxy = () => false
/** The operator has not said. */
export const trustUnset: TrustProxy = () => false

/** The operator has not said, but the host is known. */
export function trustHeader(header: string): TrustProxy {
  return Object.assign(() => false, { header })
}

/** An address that no visitor from the internet has. */
export function isInternal(address: string): boolean {
  return ipaddr.isValid(address) && INTERNAL_RANGES.has(ipaddr.process(address).range())
}

export function parseTrustProxy(text: string): TrustProxy {
  if (/^(none|off|false)$/i.test(text)) return trustNoProxy
  if (/^\d{1,2}$/.test(text)) return (_address, hop) => hop < Number(text)
  const ranges = listOf((item) => NAMED_RANGES.get(item.toLowerCase()) ?? [item])(text)
    .flat()
    .map(toRange)
  return (address) => {
    if (!address || !ipaddr.isValid(address)) return false
    const parsed = ipaddr.process(address)
    return ranges.some(([start, bits]) => start.kind() === parsed.kind() && parsed.match(start, bits))
  }
}

function toRange(text: string): [ipaddr.IPv4 | ipaddr.IPv6, number] {
  if (ipaddr.isValidCIDR(text)) return ipaddr.parseCIDR(text)
  if (ipaddr.IPv4.isValidFourPartDecimal(text)) return [ipaddr.parse(text), 32]
  if (ipaddr.IPv6.isValid(text)) return [ipaddr.parse(text), 128]
  throw new BadValue(
    `has ${quote(text)}: give addresses, CIDR ranges, loopback or private, or the number of proxies`,
  )
}
