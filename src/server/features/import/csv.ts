import { quote } from '../../../shared/quote.js'
import { listHeaders } from '../../platform/text/columns.js'
import type { Bytes } from '../../platform/text/decode-text.js'
import { Lines } from '../../platform/text/lines.js'
import type { SpreadsheetRow } from '../../platform/text/spreadsheet.js'
import { isCaption, isComment } from '../../platform/text/table.js'
import { type Column, isWayIn, type Layout } from './csv-columns.js'
import { openUserTable, typeOfAddress } from './csv-header.js'
import { createRowReader } from './csv-row.js'
import type { Entry, SourceContext } from './entry.js'
import { badValue, type Findings } from './findings.js'
import { LostDigits } from './lost-digits.js'
import { findProvider } from './values.js'

/** "Total Degen" is someone's name. */
const TOTAL =
  /^(?:(?:grand |sub-?)?total[es]?(?: (?:user|member|account|holder|wallet|row|count)s?)?|totaal|sum(?:me|a)?|gesamt\p{L}*|count|average|итого|всего|合计|总计|合計|합계)\P{L}*$/iu

/** `only` is the layout that the file must have. */
export async function* readCsv(input: Bytes, context: SourceContext, only?: Layout): AsyncGenerator<Entry> {
  const { findings } = context
  const { titles, columns, layout, rows } = await openUserTable(input, context, only)
  reportColumns(columns, findings)
  const providers = columns.filter(({ holds = '' }) => findProvider(holds))
  const idColumns = [...columns.filter(({ holds }) => holds === 'id'), ...providers].map(({ index }) => ({
    index,
    digits: new LostDigits(),
  }))
  let unreadTime: string | undefined
  const readRow = createRowReader(columns, layout, {
    ...context,
    onUnreadTime(line, text) {
      unreadTime ??= `Line ${line} has the time ${quote(text)}, which is not like 2025-01-31T09:30:00Z. Users with such a time count as created now.`
    },
  })
  const hasAddress = ({ cells }: SpreadsheetRow): boolean =>
    cells.some((cell) => typeOfAddress(cell.replace(/^#\s+/, ''), context))
  const hasProviderId = ({ cells }: SpreadsheetRow): boolean =>
    providers.some(({ index }) => /\d/.test(cells[index] ?? ''))
  const passedOver = new Lines()
  for (const row of titles) if (hasAddress(row) && !isCaption(row)) passedOver.add(row.line)
  const width = columns.findLastIndex(({ name }) => name) + 1
  let isRagged = false

  async function readUser(row: SpreadsheetRow): Promise<Entry | undefined> {
    const label = row.cells.find(Boolean) ?? ''
    if (TOTAL.test(label) && !hasAddress(row)) {
      // A sum under a provider's ids looks like one of them.
      if (hasProviderId(row))
        throw badValue(`${quote(label)} looks like a row of totals. Take it out, or rename it.`)
      passedOver.add(row.line, label)
      return undefined
    }
    if (row.isUnended) checkLastRow(row, columns, { width, isRagged }, context)
    isRagged ||= row.cells.length < width
    for (const { index, digits } of idColumns) digits.see(row.line, row.cells[index] ?? '')
    return readRow(row)
  }

  for await (const row of rows) {
    if (repeatsHeader(row, columns)) continue
    if (isComment(row) && (row.cells[0] !== '#' || !hasAddress(row))) {
      if (hasAddress(row) || hasProviderId(row)) passedOver.add(row.line, row.cells[0])
      continue
    }
    const entry = await readUser(row).catch((error) => findings.refuseFor(row.line, error))
    if (entry) yield entry
  }
  for (const { digits } of idColumns) digits.report(findings)
  if (unreadTime) findings.warnings.push(unreadTime)
  if (passedOver.count === 0) return
  findings.leftOut.set('row that is no user', passedOver.count)
  findings.warnings.push(`Taken for a title, a comment or a total, and not imported: ${passedOver}.`)
}

function reportColumns(columns: Column[], findings: Findings): void {
  for (const { name, holds } of columns)
    if (holds && holds !== 'ignored') findings.columns.push({ name, takenFor: holds })
  const unread = listHeaders(columns.filter(({ holds }) => !holds).map(({ name }) => name))
  if (unread) findings.warnings.push(`These columns are not read: ${unread}.`)
}

/** A file with no last line end may be whole, or may have been cut. Throws `badValue`. */
function checkLastRow(
  { line, cells }: SpreadsheetRow,
  columns: Column[],
  { width, isRagged }: { width: number; isRagged: boolean },
  context: SourceContext,
): void {
  const last = cells.at(-1)
  const holds = columns[cells.length - 1]?.holds
  // What is left of a wallet is refused, but what is left of an email address or an id may be a stranger's.
  const mayBeStranger = Boolean(last) && isWayIn(holds) && holds !== 'wallet'
  if (cells.length < width && (!isRagged || mayBeStranger))
    throw badValue(
      'It has fewer cells than the header and no line end, so the file may be cut short. If the row is whole, end it with a line break.',
    )
  const isHidden = context.hiddenProviders?.some((provider) => provider.toLowerCase() === holds)
  if (last && (mayBeStranger || holds === 'id') && !isHidden)
    context.findings.warnings.push(
      `Line ${line} has no line end. Check that ${quote(last)} is not cut short.`,
    )
}

/** As where two files were joined. */
function repeatsHeader({ cells }: SpreadsheetRow, columns: Column[]): boolean {
  return columns.every(({ index, name }) => (cells[index] ?? '') === name)
}
