import { quote } from '../../../shared/quote.js'
import { addressesUnder, findColumns, listHeaders, simplify } from '../../platform/text/columns.js'
import type { ImportedMethod, SourceContext } from './entry.js'
import { type ColumnChoices, FIELDS, type Field, SINGLE, SWITCHES, WAYS_IN } from './fields.js'
import { badFile } from './findings.js'
import { findProvider } from './values.js'

export interface Column {
  index: number
  name: string
  /** Absent if it is not read. A `counted` method is one that siwegate lacks, and a `credential` column describes one. */
  holds?: Field | 'counted' | 'credential' | 'ignored'
  /** Its layout reads it, by rules of its own. */
  byLayout?: boolean
}

/** The table of a known system, whose columns mean more than their names say. Names are as `simplify` gives them. */
export interface Layout {
  /** Whether only that system has a column of this name. */
  isMark(name: string): boolean
  readName(name: string): Column['holds']
  /** From a row's cells in those columns, less the empty ones. Throws `badValue`. */
  readMethods(cells: Map<string, string>, context: SourceContext): ImportedMethod[]
}

/** Best first: of `id` and `user_id`, the second is the user's, and the first the row's. */
const NAMES: [Field, string[]][] = [
  ['id', ['externalid', 'userid', 'id']],
  ['chain', ['chainid', 'chain', 'network']],
  ['created_at', ['createdat', 'created']],
  ['disabled', ['disabled', 'banned']],
  ['email_verified', ['emailverified']],
  ['other_method', ['othermethod']],
]
const WALLET =
  /^(?:(?:web3|eth|ethereum|evm|solana)?wallet(?:address)?|(?:eth|ethereum|evm|solana)address|solana)$/
const EMAIL = /^e?mail(?:address)?$/
const UNSUPPORTED = ['farcaster', 'instagram', 'microsoft', 'phone', 'telegram', 'twitch']
/** "Wallet owner" may be a person's name. */
const ENDS_IN_ADDRESS = /(?:wallet|address(?:es)?)s?\W*$/i

/** The field that the left side of a --map names. */
export function findField(name: string): Field | undefined {
  const simple = simplify(name)
  const field = FIELDS.find((known) => simplify(known) === simple)
  const holds = field ?? readName(name)
  return holds === 'counted' ? undefined : holds
}

export function isWayIn(holds: Column['holds']): boolean {
  return isIn(WAYS_IN, holds)
}

/** What a column of this very name holds, where no other has a better claim. */
export function readName(header: string): Field | 'counted' | undefined {
  const name = kindIn(header)
  if (WALLET.test(name) || name === 'address') return 'wallet'
  if (EMAIL.test(name)) return 'email'
  const provider = findProvider(name.replace(/id$/, ''))
  if (provider) return provider.toLowerCase() as Field
  if (UNSUPPORTED.includes(name.replace(/id$/, ''))) return 'counted'
  const exact = name === 'othermethod' ? name : simplify(header)
  return NAMES.find(([, names]) => names.includes(exact))?.[0]
}

/** `wallet 2` is one more wallet column. */
export function kindIn(header: string): string {
  return simplify(header).replace(/\d{1,2}$/, '')
}

/** What each column holds: as the user says, or else by its name. Throws `badFile`. */
export function readHeader(headers: string[], choices: ColumnChoices, layout?: Layout): Column[] {
  const columns: Column[] = headers.map((name, index) => ({ index, name }))
  applyChoices(columns, choices)
  const mapped: string[] = choices.map.map(([field]) => field).filter((field) => !isIn(SWITCHES, field))
  const open = columns.filter(({ holds }) => !holds)

  for (const column of columns) {
    const own = layout?.readName(simplify(column.name))
    const holds = own ?? readName(column.name)
    if (!mapped.includes(holds ?? '')) column.holds ??= holds
    column.byLayout = own !== undefined && own === column.holds && own !== 'created_at'
  }
  for (const field of SINGLE) keepBest(columns, field)
  // Beside a wallet column, an address is more likely a postal one.
  const wallets = open.filter(({ holds }) => holds === 'wallet')
  const addresses = wallets.filter(({ name }) => kindIn(name) === 'address')
  if (addresses.length < wallets.length) for (const column of addresses) column.holds = undefined
  if (!layout) takePlainWallets(columns, mapped.includes('id'))
  return columns
}

function applyChoices(columns: Column[], { map, ignore }: ColumnChoices): void {
  const headers = columns.map(({ name }) => name)
  for (const [holds, theirs] of [...map, ...ignore.map((name) => ['ignored', name] as const)]) {
    const flag = holds === 'ignored' ? '--ignore' : '--map'
    const found = findColumns(headers, theirs).flatMap((index) => columns[index] ?? [])
    if (found.length === 0)
      throw badFile(`has no column ${quote(theirs)}, which ${flag} names. It has ${listHeaders(headers)}`)
    if (found.length > 1 && holds !== 'ignored')
      throw badFile(`has more than one column ${quote(theirs)}. Give --map its number, from 1`)
    for (const column of found) {
      if (column.holds && column.holds !== holds)
        throw badFile(`has only one column ${quote(column.name)}, but the options give it two uses`)
      column.holds = holds
    }
  }
}

function keepBest(columns: Column[], field: Field): void {
  const names = NAMES.find(([known]) => known === field)?.[1] ?? []
  const rank = ({ name }: Column): number => names.indexOf(simplify(name))
  const [best, ...others] = columns.filter(({ holds }) => holds === field).sort((a, b) => rank(a) - rank(b))
  for (const column of others) {
    if (best && rank(column) === rank(best))
      throw badFile(
        `has the column ${quote(column.name)} twice. Say which counts by its number, as in --map ${field}=${best.index + 1}`,
      )
    column.holds = undefined
  }
}

/** Such as "HolderAddress" or a form's question. An email address is never taken so, since it may be unverified. */
function takePlainWallets(columns: Column[], isIdMapped: boolean): void {
  if (columns.some(({ holds }) => holds === 'wallet')) return
  const hasWayIn = columns.some(({ holds }) => isWayIn(holds))
  const plain = columns.filter(({ holds, name }) => {
    const kind = !holds && ENDS_IN_ADDRESS.test(name) && addressesUnder(name)
    return kind === 'wallet' || kind === 'solana' || (kind === 'any' && !hasWayIn)
  })
  const solana = plain.filter(({ name }) => addressesUnder(name) === 'solana')
  const [one, rival] = solana.length > 1 ? solana : plain.filter((column) => !solana.includes(column))
  if (one && rival)
    throw badFile(
      `has both ${quote(one.name)} and ${quote(rival.name)}. Name each that is the user's own, as in --map wallet=${asArgument(one)}`,
    )
  const id = columns.find(({ holds, name }) => holds === 'id' && simplify(name) === 'id')
  if (id && !isIdMapped && plain.some(({ name }) => /holder|owner/i.test(name)))
    throw badFile(
      `lists holders, so ${quote(id.name)} may be a token's id, and make its holders one user. If so, add --ignore ${asArgument(id)}. If it is the user's, add --map id=${asArgument(id)}`,
    )
  for (const column of plain) column.holds = 'wallet'
}

/** How to name a column in any shell. */
export function asArgument({ name, index }: Column): string {
  if (/^\p{L}[\p{L}\p{N}_.-]{0,79}$/u.test(name)) return name
  return /^\p{L}[\p{L}\p{N}_.?()/ -]{0,79}$/u.test(name) ? `"${name}"` : String(index + 1)
}

function isIn(fields: readonly string[], holds: Column['holds']): boolean {
  return fields.includes(holds ?? '')
}
