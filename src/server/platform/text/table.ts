import { addressesUnder, isNamed, mentionsPeople, namesOthers } from './columns.js'
import type { Bytes } from './decode-text.js'
import { MAX_TITLE_ROWS } from './limits.js'
import { readSpreadsheet, type SpreadsheetRow } from './spreadsheet.js'

const COMMENT = /^(?:#(?:\s|$)|```)/
const AUTHOR = /\b(?:by|author|contact)\b/i
/** "Token, Mint Pass" is a title, if a header follows. */
const SUBJECT = /^(?:token|collection|contract):?$/i
/** How much a cell speaks for its row being the header. */
const WEIGHT = { wanted: 4, known: 3, plain: 2, others: 1 }

export interface TableRules {
  /** The headers that the user has named. */
  wanted: string[]
  /** Whether the reader takes a column of this very name. */
  knows?(header: string): boolean
  isAddress(cell: string): boolean
}

export interface Table {
  titles: SpreadsheetRow[]
  /** Where no word marks one, this is the last row above the addresses. */
  header?: SpreadsheetRow
  /** All below the header. */
  rows: AsyncIterable<SpreadsheetRow>
}

/** A spreadsheet, parted at its header. Throws `UnreadableText`. */
export async function readTable(input: Bytes, rules: TableRules): Promise<Table> {
  const rows = readSpreadsheet(input)
  const top: SpreadsheetRow[] = []
  const above: SpreadsheetRow[] = []
  let named: SpreadsheetRow | undefined
  let hasBegun = false
  while (top.length < MAX_TITLE_ROWS) {
    const { value: row } = await rows.next()
    if (!row) break
    if (row.cells.some(rules.isAddress)) {
      top.push(row)
      hasBegun ||= !isComment(row) && !isCaption(row)
      if (hasBegun && named) break
    } else if (!isRemark(row) || row.cells.slice(1).some(mentionsPeople)) {
      top.push(row)
      // Below an address, a row that fits under an earlier one belongs to that one's table.
      const isInTable = hasBegun && above.some((other) => widthOf(other) >= Math.max(2, widthOf(row)))
      if (!isInTable && isBetterHeader(row, named, rules)) named = row
      if (!hasBegun) above.push(row)
    }
  }
  const header = named ?? above.at(-1)
  const at = header ? top.indexOf(header) : -1
  return { titles: top.slice(0, Math.max(at, 0)), header, rows: resume(top.slice(at + 1), rows) }
}

/** Either the earlier row is a title, or the later one is what someone typed into a form. At a doubt the earlier stays. */
function isBetterHeader(
  row: SpreadsheetRow,
  earlier: SpreadsheetRow | undefined,
  rules: TableRules,
): boolean {
  const weights = weigh(row, rules)
  const weight = Math.max(...weights)
  if (!earlier) return weight > 0
  const earlierWeights = weigh(earlier, rules)
  const earlierWeight = Math.max(...earlierWeights)
  if (weight !== earlierWeight && Math.max(weight, earlierWeight) >= WEIGHT.known)
    return weight > earlierWeight
  if (isRemark(row) !== isRemark(earlier)) return weight > 0 && isRemark(earlier)
  // A title, such as "Members" or "Token holders, May", has one cell or two.
  if (widthOf(row) > widthOf(earlier)) return weight > 0 || widthOf(earlier) === 1
  if (widthOf(earlier) > 2 || namesOthers(earlier.cells[1] ?? '')) return false
  return weight > earlierWeight || (isPlainPair(weights) && !isPlainPair(earlierWeights))
}

function isPlainPair(weights: number[]): boolean {
  return weights.length === 2 && Math.min(...weights) >= WEIGHT.plain
}

/** One weight for each cell that is filled. */
function weigh(row: SpreadsheetRow, { wanted, knows }: TableRules): number[] {
  const names = wanted.filter((name) => !/^\d+$/.test(name))
  // Alone, "Token allow-list" is a title.
  const mayNameOthers = widthOf(row) > 1
  return row.cells.filter(Boolean).map((cell, at) => {
    if (names.some((name) => isNamed(cell, name))) return WEIGHT.wanted
    if (knows?.(cell)) return WEIGHT.known
    if (addressesUnder(cell)) return WEIGHT.plain
    if (at === 0 && widthOf(row) === 2 && SUBJECT.test(cell)) return 0
    return mayNameOthers && namesOthers(cell) ? WEIGHT.others : 0
  })
}

/** A title that may have an address, as "Contract, 0x…" and "Exported by, ops@example.com" do. */
export function isCaption(row: SpreadsheetRow): boolean {
  const [label = ''] = row.cells
  return widthOf(row) === 2 && !label.includes('@') && (namesOthers(label) || AUTHOR.test(label))
}

export function isComment({ cells }: SpreadsheetRow): boolean {
  return COMMENT.test(cells[0] ?? '')
}

/** A comment, and not a header whose first column is "#". */
export function isRemark(row: SpreadsheetRow): boolean {
  return isComment(row) && (row.cells[0] !== '#' || widthOf(row) === 1)
}

/** Up to its last cell that is filled. */
export function widthOf({ cells }: SpreadsheetRow): number {
  return cells.findLastIndex(Boolean) + 1
}

/** Not a generator, which would slow down each of a million rows. */
function resume<T>(read: T[], rest: AsyncGenerator<T>): AsyncIterable<T> {
  const iterator: AsyncIterator<T> = {
    next: () => (read.length > 0 ? Promise.resolve({ value: read.shift() as T }) : rest.next()),
    return: () => rest.return(undefined),
  }
  return { [Symbol.asyncIterator]: () => iterator }
}
