import type { WrittenIdentifier } from '../../core/sign-in-method.js'
import { type Bytes, UnreadableText } from '../../platform/text/decode-text.js'
import { Lines } from '../../platform/text/lines.js'
import type { SpreadsheetRow } from '../../platform/text/spreadsheet.js'
import { isComment, isRemark, readTable, widthOf } from '../../platform/text/table.js'
import { chooseColumns, findColumn } from './choose-columns.js'
import { ListColumn, type Place, toMember } from './list-column.js'

/** After an address, as in `0x… # Ada`. */
const REMARK = /\s#.*/s

export interface List {
  members: ReadonlySet<string>
  /** Where the members were found. */
  summary: string
  /** What was passed over, and might have been meant as a member. */
  warnings: string[]
}

/** All that a file holds, before it is known which columns count. */
interface Contents {
  columns: ListColumn[]
  /** Without comments. */
  rows: number
  withoutMember: Lines
  commentedOut: Lines
  /** The last cell of a file that stops short of its last columns, with no line end. */
  cutIn?: { column: ListColumn | undefined; line: number }
}

/** The members in a file as people keep one. Throws `UnreadableText`, which names the lines. */
export async function readList(
  input: Bytes,
  wanted: string | undefined,
  identifiers: readonly WrittenIdentifier[],
): Promise<List> {
  const contents = await readContents(input, wanted, identifiers)
  const { columns, rows, withoutMember, commentedOut } = contents
  const chosen =
    wanted === undefined || rows === 0 ? chooseColumns(columns, rows) : [findColumn(columns, wanted)]
  refuseFaults(chosen, contents)

  const passedOver = chosen.map((column) => column.passedOver).filter(({ count }) => count > 0)
  const blank = chosen.length === 1 ? chosen[0]?.empty : withoutMember
  const unread = columns.filter((column) => column.members.size > 0 && !chosen.includes(column))
  const members = union(chosen.map((column) => column.members))
  return {
    members,
    summary:
      summarize(members.size, chosen) + (commentedOut.count > 0 ? `; commented out: ${commentedOut}` : ''),
    warnings: [
      ...(members.size === 0 ? ['has no members'] : []),
      ...passedOver.map((lines) => `has text that is taken as a title, not a member, on ${lines}`),
      ...(blank?.count ? [`has a row with no member on ${blank}`] : []),
      ...(wanted === undefined
        ? unread.map((column) => `has addresses in ${column} too, which are not read`)
        : []),
    ],
  }
}

async function readContents(
  input: Bytes,
  wanted: string | undefined,
  identifiers: readonly WrittenIdentifier[],
): Promise<Contents> {
  const memberIn = (cell: string): string | undefined =>
    toMember(cell.includes('#') ? cell.replace(REMARK, '').trimEnd() : cell, identifiers)
  const { titles, header, rows } = await readTable(input, {
    wanted: wanted === undefined ? [] : [wanted],
    isAddress: (cell) => memberIn(cell) !== undefined,
  })
  const contents: Contents = { columns: [], rows: 0, withoutMember: new Lines(), commentedOut: new Lines() }
  const { columns } = contents
  const width = header ? widthOf(header) : 0
  let begun = false

  function add(row: SpreadsheetRow, above?: Place): void {
    const { line, cells } = row
    const found = cells.map(memberIn)
    const hasMember = found.some(Boolean)
    const place = above ?? (hasMember ? 'entry' : 'gap')
    if (place !== 'header' && (hasMember || begun ? isComment(row) : isRemark(row))) {
      if (hasMember) contents.commentedOut.add(line)
      return
    }
    // Outside a table, a remark runs to the end of its line, through any commas.
    const remarked = width > 1 ? -1 : cells.findIndex((cell, at) => found[at] && REMARK.test(cell))
    const end = remarked < 0 ? Math.max(cells.length, width) : remarked + 1
    contents.rows++
    begun ||= place === 'entry'
    for (let at = 0; at < end; at++) {
      const column = columns[at] ?? new ListColumn(at + 1, wanted)
      columns[at] = column
      const member = found[at]
      if (member !== undefined) column.addMember(line, member)
      else column.addText(line, cells[at] ?? '', place)
    }
    if (begun && !hasMember) contents.withoutMember.add(line)
    if (row.isUnended && cells.length < width && remarked < 0 && found.at(-1)?.includes('@'))
      contents.cutIn = { column: columns[cells.length - 1], line }
  }

  for (const row of titles) add(row, 'title')
  if (header) add(header, 'header')
  for await (const row of rows) add(row)
  return contents
}

function refuseFaults(chosen: ListColumn[], { rows, cutIn }: Contents): void {
  const hasMembers = chosen.some(({ members }) => members.size > 0)
  const faults = chosen
    .flatMap(({ unreadable, passedOver }) => (hasMembers ? [unreadable] : [passedOver, unreadable]))
    .filter(({ count }) => count > 0)
  if (faults.length > 0) throw new UnreadableText(`has no wallet or email address on ${faults.join(', ')}`)
  // A list may be empty, but other text in its place, such as an error message, is no list.
  if (!hasMembers && rows > 0 && !chosen.some(({ hasKnownHeader }) => hasKnownHeader))
    throw new UnreadableText('has text, but no wallet or email address')
  // What is left of an email address may be someone else's.
  if (cutIn?.column && chosen.includes(cutIn.column))
    throw new UnreadableText(
      `may be cut short on line ${cutIn.line}: if that row is whole, end it with a line break`,
    )
}

/** Takes over the largest, since a copy of a million members is dear. */
function union(sets: Set<string>[]): Set<string> {
  const [largest = new Set<string>(), ...others] = sets.toSorted((a, b) => b.size - a.size)
  for (const other of others) for (const member of other) largest.add(member)
  return largest
}

function summarize(count: number, chosen: ListColumn[]): string {
  if (count === 0) return 'no members'
  const start = Math.min(...chosen.flatMap(({ firstLine }) => firstLine ?? []))
  const titles = start > 1 ? '; the lines above are taken as titles' : ''
  const members = `${count.toLocaleString('en-US')} member${count === 1 ? '' : 's'}`
  return `${members} in ${chosen.join(' and ')}, from line ${start}${titles}`
}
