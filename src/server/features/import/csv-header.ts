import { withHexPrefix, withoutTextMark } from '../../platform/text/cell.js'
import { listHeaders, simplify } from '../../platform/text/columns.js'
import type { Bytes } from '../../platform/text/decode-text.js'
import { MAX_TITLE_ROWS } from '../../platform/text/limits.js'
import { readTable, type Table } from '../../platform/text/table.js'
import { type Column, isWayIn, type Layout, readHeader, readName } from './csv-columns.js'
import { dynamicTable } from './dynamic-table.js'
import type { SourceContext } from './entry.js'
import { WAYS_IN } from './fields.js'
import { badFile } from './findings.js'
import { privyTable } from './privy-table.js'
import { refuseUnreadColumns } from './unread-columns.js'

const LAYOUTS = [privyTable, dynamicTable]

export interface UserTable extends Table {
  columns: Column[]
  layout?: Layout
}

/** Reads up to the first user, and settles what each column holds. `only` is the layout that the file must have. */
export async function openUserTable(input: Bytes, context: SourceContext, only?: Layout): Promise<UserTable> {
  const { choices = { map: [], ignore: [] } } = context
  const layoutOf = (header: string): Layout | undefined =>
    LAYOUTS.find(({ isMark }) => isMark(simplify(header)))
  const table = await readTable(input, {
    wanted: [...choices.map.map(([, theirs]) => theirs), ...choices.ignore],
    knows: (header) => isWayIn(readName(header)) || layoutOf(header) !== undefined,
    isAddress: (cell) => typeOfAddress(cell, context) !== undefined,
  })
  const headers = table.header?.cells ?? []
  const layout = headers.map(layoutOf).find(Boolean)
  if (only && layout !== only)
    throw badFile(
      "is not valid JSON on line 1, nor the table of Privy's dashboard. For any other, use --from csv",
    )
  // Taking a row with a wallet for a title would lose its user. A title may still name its author's email address.
  const userAbove = table.titles.find(({ cells }) =>
    cells.some((cell) => typeOfAddress(cell, context)?.endsWith('WALLET')),
  )
  if (!table.header && (await table.rows[Symbol.asyncIterator]().next()).done) throw badFile('is empty')
  if (!table.header)
    throw badFile('has no header above its users. Add a line that names its columns, such as id,wallet,email')
  if (userAbove)
    throw badFile(
      `has no header above the wallet on line ${userAbove.line}. If that line is a title, take it out. If it is a user, move it below the header on line ${table.header.line}`,
    )

  const columns = readHeader(headers, choices, layout)
  if (!columns.some(({ holds }) => isWayIn(holds)))
    throw badFile(
      `has no header that names a way to sign in, in its first ${MAX_TITLE_ROWS} rows. Line ${table.header.line} has ${listHeaders(headers)}. Say which column is which, as in --map wallet=<column>. The ways are ${WAYS_IN.join(', ')}`,
    )
  refuseUnreadColumns(columns)
  return { ...table, columns, layout }
}

export function typeOfAddress(cell: string, { identifiers }: SourceContext): string | undefined {
  const text = withHexPrefix(withoutTextMark(cell))
  return identifiers.find(({ normalize }) => normalize(text))?.type
}
