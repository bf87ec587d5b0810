import { quote } from '../../../shared/quote.js'
import { addressesUnder, findColumns, listHeaders, namesOthers } from '../../platform/text/columns.js'
import { UnreadableText } from '../../platform/text/decode-text.js'
import type { ListColumn } from './list-column.js'

const MAX_NAMED_COLUMNS = 5

/** The column that a rule names. Throws `UnreadableText`. */
export function findColumn(columns: ListColumn[], wanted: string): ListColumn {
  const headers = columns.map(({ header = '' }) => header)
  const [found, second] = findColumns(headers, wanted).map((index) => columns[index])
  if (second) throw new UnreadableText(`has more than one column ${quote(wanted)}: name it by its number`)
  if (found) return found
  const others = headers.some(Boolean) ? `, only ${listHeaders(headers)}` : ''
  throw new UnreadableText(`has no column ${quote(wanted)} above its addresses${others}`)
}

/** Throws `UnreadableText` at a doubt: other addresses, such as who referred whom, must not get the role by a guess. */
export function chooseColumns(columns: ListColumn[], rows: number): ListColumn[] {
  const begun = columns.filter(({ firstLine }) => firstLine !== undefined)
  if (begun.length === 0) return columns.filter(isPlain)
  const possible = begun.filter(({ header = '' }) => !namesOthers(header))
  const filled = possible.filter(({ members }) => members.size > 0)
  const plain = possible.filter(isPlain)
  // The wallets are what a list is for, so an email column does not stand in for them.
  const leavesOutWallets = plain.every(holdsEmails) && !filled.every(holdsEmails)
  const found = [leavesOutWallets ? [] : plain, filled, possible].find(({ length }) => length > 0) ?? []

  const isSure = found === plain || found.every(({ header }) => header === undefined)
  const isOneOfEachKind = isSure && new Set(found.map(({ kind }) => kind)).size === found.length
  const isInDoubt = begun.length > 1 && begun.some(({ doubtsHeader }) => doubtsHeader)
  if (found.length > 0 && !isInDoubt && (found.length === 1 || isOneOfEachKind || rows === 1)) return found
  const rivals = (found.length > 1 ? found : begun).slice(0, MAX_NAMED_COLUMNS).join(' and ')
  throw new UnreadableText(
    `has addresses in ${rivals}: give the rule a "column", with the header or number of the one that counts`,
  )
}

/** While Solana is off its addresses cannot be read, and their column is like any other. */
function isPlain({ header = '', kind, firstLine }: ListColumn): boolean {
  const holds = addressesUnder(header)
  return holds !== undefined && (holds !== 'solana' || kind === 'solana' || firstLine === undefined)
}

function holdsEmails({ kind }: ListColumn): boolean {
  return kind === 'email'
}
