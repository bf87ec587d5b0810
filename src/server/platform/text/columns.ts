import { quote } from '../../../shared/quote.js'

const MAX_LISTED = 20
const MAX_PLAIN_LENGTH = 100
/** A header with any other word, such as "manager", "old" or "invalid", may be about something else. */
const PLAIN_WORDS =
  /^(?:(?:wallet|address|holder|owner|member|account|e?mail|eth(?:ereum)?|evm|web3|sol(?:ana)?|user|token|your|what|is)(?:e?s)?)+$/
const PERSON = /wallet|address|holder|owner|member|account|e-?mail|^sol(?:ana)?$/i
const SOMEONE_ELSE =
  /contract|token(?![\s_-]?(holder|owner))|collection|(?<!p)refer|invit(e(r|d.?by)|ing)|sponsor/i

export type AddressKind = 'email' | 'solana' | 'wallet' | 'any'

/** The same for "User ID", "user_id" and "userId". */
export function simplify(header: string): string {
  return header
    .normalize()
    .toLowerCase()
    .replace(/[\s_.#-]/g, '')
}

/** What a column holds, if its header says that they are people's own addresses and nothing more: "HolderAddress". */
export function addressesUnder(header: string): AddressKind | undefined {
  if (header.length > MAX_PLAIN_LENGTH || namesOthers(header)) return undefined
  const words = header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')
  if (!PLAIN_WORDS.test(words) || !PERSON.test(words)) return undefined
  if (words.includes('mail')) return 'email'
  if (words.includes('sol')) return 'solana'
  return /wallet|holder|eth|evm/.test(words) ? 'wallet' : 'any'
}

/** Whether it has a word that a column of people's addresses might have. */
export function mentionsPeople(header: string): boolean {
  return PERSON.test(header)
}

/** Whether it says that the column's addresses are someone else's, as "referrer" does. */
export function namesOthers(header: string): boolean {
  return SOMEONE_ELSE.test(header)
}

export function isNamed(header: string, wanted: string): boolean {
  return header.toLowerCase() === wanted.toLowerCase() || simplify(header) === (simplify(wanted) || wanted)
}

/** The indexes of the columns that someone means by a header, or else by a number from 1. */
export function findColumns(headers: string[], wanted: string): number[] {
  const matches: ((header: string, index: number) => boolean)[] = [
    (header) => header.toLowerCase() === wanted.toLowerCase(),
    (_header, index) => String(index + 1) === wanted,
    (header) => isNamed(header, wanted),
  ]
  const found = matches.map((match) =>
    headers.flatMap((header, index) => (match(header, index) ? index : [])),
  )
  return found.find(({ length }) => length > 0) ?? []
}

/** For a message, which a very wide file must not flood. */
export function listHeaders(headers: string[]): string {
  const named = headers.filter(Boolean)
  const more = named.length - MAX_LISTED
  return named.slice(0, MAX_LISTED).map(quote).join(', ') + (more > 0 ? ` and ${more} more` : '')
}
