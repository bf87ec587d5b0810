import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import { addressesUnder } from '../../platform/text/columns.js'
import type { Bytes } from '../../platform/text/decode-text.js'
import { MAX_TITLE_ROWS } from '../../platform/text/limits.js'
import { Lines } from '../../platform/text/lines.js'
import type { SpreadsheetRow } from '../../platform/text/spreadsheet.js'
import { isComment, isRemark, readTable, widthOf } from '../../platform/text/table.js'
import { ListColumn, type Place, toMember } from './list-column.js'

/** After an address, as in `0x… # Ada`. */
const TRAILING_COMMENT = /\s#.*/s
const ERROR_WORDS =
  /\b(?:error|access denied|forbidden|unavailable|unauthori[sz]ed|not found|bad gateway|invalid|sorry|exceeded|too many|timed? ?out|try again|went wrong|down for)\b/i

/** All that a file holds, before it is known which columns count. */
export interface Contents {
  columns: ListColumn[]
  /** Without comments. */
  rows: number
  /** Its cells, as one text. */
  header?: string
  /** The first line that reads like an error message. */
  errorLine?: number
  withoutMember: Lines
  commentedOut: Lines
  /** The last cell of a file that stops short of its last columns, with no line end. */
  cutIn?: { column: ListColumn | undefined; line: number }
}

export async function readContents(
  input: Bytes,
  wanted: string | undefined,
  identifiers: readonly WrittenIdentifier[],
): Promise<Contents> {
  const memberIn = (cell: string): string | undefined =>
    toMember(cell.includes('#') ? cell.replace(TRAILING_COMMENT, '').trimEnd() : cell, identifiers)
  const { titles, header, rows } = await readTable(input, {
    wanted: wanted === undefined ? [] : [wanted],
    isAddress: (cell) => memberIn(cell) !== undefined,
  })
  const contents: Contents = { columns: [], rows: 0, withoutMember: new Lines(), commentedOut: new Lines() }
  const { columns } = contents
  const width = header ? widthOf(header) : 0
  contents.header = header?.cells.slice(0, width).join()
  let begun = false
  let isNarrow = false

  function add(row: SpreadsheetRow, above?: Place): void {
    const { line, cells } = row
    const found = cells.map(memberIn)
    const hasMember = found.some(Boolean)
    const place = above ?? (hasMember ? 'entry' : 'gap')
    if (place !== 'header' && (hasMember || begun ? isComment(row) : isRemark(row))) {
      if (hasMember) contents.commentedOut.add(line)
      return
    }
    // Outside a table, such a comment runs to the end of its line, through any commas.
    const commentAt = width > 1 ? -1 : cells.findIndex((cell, at) => found[at] && TRAILING_COMMENT.test(cell))
    const end = commentAt < 0 ? Math.max(cells.length, width) : commentAt + 1
    if (contents.rows++ < MAX_TITLE_ROWS && cells.some((cell, at) => !found[at] && ERROR_WORDS.test(cell)))
      contents.errorLine ??= line
    const isFirstEntry = !begun
    begun ||= place === 'entry'
    for (let at = 0; at < end; at++) {
      const column = columns[at] ?? new ListColumn(at + 1, wanted)
      columns[at] = column
      const member = found[at]
      if (member !== undefined) column.addMember(line, member)
      else column.addText(line, cells[at] ?? '', place)
    }
    if (begun && !hasMember) contents.withoutMember.add(line)
    if (row.isUnended && cells.length < width && !isNarrow && commentAt < 0 && found.at(-1)?.includes('@'))
      contents.cutIn = { column: columns[cells.length - 1], line }
    // Where every row has one cell, the header was a title with a comma in it.
    if (place === 'entry') isNarrow = cells.length === 1 && (isNarrow || isFirstEntry)
  }

  for (const row of titles) add(row, header?.cells.some(addressesUnder) ? 'preface' : 'title')
  if (header) add(header, 'header')
  for await (const row of rows) add(row)
  return contents
}
