import { LRUCache } from 'lru-cache'
import {
  type AuthMethodType,
  OAUTH_PROVIDERS,
  type OAuthProvider,
  PROVIDERS_WITH_NUMBERS,
} from '../../../shared/method-types.js'
import { quote } from '../../../shared/quote.js'
import { ROUNDED_NUMBER } from '../../core/transfer/check-identifier.js'
import { findChainId } from '../../platform/config/chains.js'
import { withHexPrefix } from '../../platform/text/cell.js'
import { hasUndecodableBytes } from '../../platform/text/decode-text.js'
import type { ImportedMethod, SourceContext } from './entry.js'
import { badValue } from './findings.js'

// Each reader here throws `badValue`.

const ID = /^[^\p{Cc}\p{Cs}]{1,255}$/u
const FORMATTED_NUMBER = /^(?:\d{1,3}(?:[,.'\s]\d{3})+(?:[.,]0+)?|\d+[.,]0+)$/
const SPREADSHEET_ERROR = /^#(?:[A-Z/\d]+[!?]|#+)$/
/** Base58, and not an Ethereum address that has lost its 0x. */
const SOLANA_ADDRESS = /^(?![\da-fA-Fx]+$)[1-9A-HJ-NP-Za-km-z]{32,44}$/
// A spreadsheet saves TRUE and FALSE in its own language.
const YES = /^(?:true|t|yes|y|1(?:\.0)?|wahr|vrai|verdadei?ro|vero|waar|истина)$/i
const NO = /^(?:false|f|no|n|0(?:\.0)?|falsch|faux|falso|onwaar|ложь)$/i
const OTHER_PROVIDER_NAMES = new Map([['TWITTER', 'X']])

/** By its name in any letter case. */
export function findProvider(name: string): OAuthProvider | undefined {
  const upper = name.toUpperCase()
  return OAUTH_PROVIDERS.find((provider) => provider === (OTHER_PROVIDER_NAMES.get(upper) ?? upper))
}

export function readExternalId(text: string): string {
  refuseDamage(text)
  if (!ID.test(text)) throw badValue(`The id ${quote(text)} is not 1 to 255 characters on one line.`)
  return text
}

/** Undefined, and counted, for a provider that is hidden. */
export function readProviderId(
  type: OAuthProvider,
  text: string,
  context: SourceContext,
): ImportedMethod | undefined {
  if (context.hiddenProviders?.includes(type)) {
    context.findings.leaveOut(type.toLowerCase())
    return undefined
  }
  const identifier = readExternalId(text)
  if (type === 'OIDC') {
    if (!/^https?:\/\/[^#\s]+#./.test(text))
      throw badValue(`${quote(text)} needs its issuer first, as in https://login.example.com#<subject>.`)
  } else if (PROVIDERS_WITH_NUMBERS.includes(type) ? /\D/.test(text) : /[@\s]/.test(text)) {
    throw badValue(`${quote(text)} is not an id at ${type}. A user name or an address cannot stand for one.`)
  }
  return { type, identifier }
}

/** Undefined, and counted, for a wallet of a kind that siwegate does not have. */
export function readWallet(text: string, context: SourceContext): ImportedMethod | undefined {
  if (!SOLANA_ADDRESS.test(text)) return readWritten('WEB3_WALLET', withHexPrefix(text), context)
  return readOtherWallet('solana', text, context)
}

/** `family` names its chains, as `solana` does. */
export function readOtherWallet(
  family: string,
  text: string,
  context: SourceContext,
): ImportedMethod | undefined {
  const known = context.identifiers.find(({ type }) => type === `${family.toUpperCase()}_WALLET`)
  if (known) return readWritten(known.type, text, context)
  context.findings.leaveOut(`${family} wallet`)
  return undefined
}

export function readWritten(type: AuthMethodType, text: string, context: SourceContext): ImportedMethod {
  refuseDamage(text)
  if (text.includes('?'))
    throw badValue(`The "?" in ${quote(text)} may be a letter that was lost. Save the file as UTF-8.`)
  const written = context.identifiers.find((identifier) => identifier.type === type)
  if (!written) throw new Error(`No method reads an identifier of type ${type}`)
  return { type, ...written.read(text) }
}

const chainIds = new LRUCache<string, Promise<number | undefined>>({ max: 1000, memoMethod: findChainId })

export async function readChain(text: string): Promise<number> {
  // A data frame writes 8453.0 once its column has an empty cell.
  const chainId = await chainIds.memo(text.replace(/\.0$/, ''))
  if (chainId === undefined) throw badValue(`${quote(text)} is not a known chain. Use its numeric id.`)
  return chainId
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/
/** As JavaScript prints one. */
const PRINTED_TIME = /^\w{3} \w{3} \d\d \d{4} \d\d:\d\d:\d\d GMT[+-]\d{4}/

/** ISO 8601, in UTC unless it has an offset, or seconds or milliseconds since 1970. Undefined for any other. */
export function readTime(text: string): number | undefined {
  if (/^\d{10}$/.test(text)) return Number(text) * 1000
  if (/^\d{13}$/.test(text)) return Number(text)
  const [, day, clock = '00:00', zone = 'Z'] = ISO_TIME.exec(text) ?? []
  const offset = /^[+-]/.test(zone) ? zone.padEnd(5, '0') : 'Z'
  const time = Date.parse(day ? `${day}T${clock}${offset}` : (PRINTED_TIME.exec(text)?.[0] ?? ''))
  // An export refuses a time in the first months of 1970, as one that may be in seconds.
  return time >= 1e10 ? time : undefined
}

/** A time is true, as in `deleted_at`. */
export function readSwitch(text: string): boolean {
  if (!text || NO.test(text)) return false
  if (YES.test(text) || readTime(text) !== undefined) return true
  throw badValue(`${quote(text)} is neither true nor false, nor a time like 2025-01-31T09:30:00Z.`)
}

function refuseDamage(text: string): void {
  if (hasUndecodableBytes(text))
    throw badValue(`${quote(text)} has a letter in a legacy code page. Save the file as UTF-8.`)
  if (ROUNDED_NUMBER.test(text) || FORMATTED_NUMBER.test(text) || SPREADSHEET_ERROR.test(text))
    throw badValue(
      `A spreadsheet has rounded or reformatted ${quote(text)}. Export the column again, as text.`,
    )
}
