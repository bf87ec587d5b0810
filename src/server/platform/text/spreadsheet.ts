import type { Options } from 'csv-parse/sync'
import { type Bytes, decodeText, UnreadableText } from './decode-text.js'
import { MAX_COLUMNS, MAX_LINE_LENGTH } from './limits.js'
import { declaredSeparator, detectSeparator } from './separator.js'

const BLOCK_LENGTH = 32 * 1024
/** As a failed download leaves. */
const MARKUP = /^\s*(?:<[!?a-z]|\{\s*["}]|\[\s*["{[\]])/i

export interface SpreadsheetRow {
  /** Where the row starts in the file, from 1. */
  line: number
  /** Trimmed. Check one with `hasUndecodableBytes` before relying on it. */
  cells: string[]
  /** No line end follows, so the file may have been cut inside this row. */
  isUnended?: boolean
}

interface Block {
  /** Whole lines. */
  text: string
  firstLine: number
  separator: string
}

interface ParsedBlock {
  rows: SpreadsheetRow[]
  /** The lines of a last row whose quote is still open. */
  rest: string
  nextLine: number
}

/**
 * The rows of a CSV from any spreadsheet, or of a list with one value a line. Empty rows are left out;
 * titles, headers and comments are rows like any other. Throws `UnreadableText`.
 */
export async function* readSpreadsheet(input: Bytes): AsyncGenerator<SpreadsheetRow> {
  let separator: string | undefined
  let rest = ''
  let firstLine = 1
  for await (let text of wholeLines(input)) {
    if (isTooLong(text)) throw new UnreadableText(`has a line longer than 1 MiB (line ${firstLine})`)
    const isUnended = !text.endsWith('\n')
    if (isUnended) text += '\n'
    if (separator === undefined) {
      if (MARKUP.test(text)) throw new UnreadableText('is JSON or a web page, not a list or a table')
      const declared = declaredSeparator(text)
      if (declared) text = text.slice(text.indexOf('\n'))
      separator = declared ?? detectSeparator(text)
    }
    const block = { text: rest + text, firstLine, separator }
    const parsed = splitRegular(block) ?? (await parseQuoted(block))
    const last = parsed.rows.at(-1)
    if (last && isUnended) last.isUnended = true
    for (const row of parsed.rows) {
      if (row.cells.length > MAX_COLUMNS) throw tooManyColumns(row.line)
      if (row.cells.some(Boolean)) yield row
    }
    rest = parsed.rest
    firstLine = parsed.nextLine
    if (rest.length > MAX_LINE_LENGTH) break
  }
  if (rest) throw unclosedQuote(firstLine)
}

/** Only the last block may end inside a line: at the end of the file, or in a line that is too long. */
async function* wholeLines(input: Bytes): AsyncGenerator<string> {
  let pending = ''
  for await (const text of decodeText(input)) {
    pending += text
    if (pending.length < BLOCK_LENGTH) continue
    const end = pending.lastIndexOf('\n') + 1
    if (end > 0) yield pending.slice(0, end)
    pending = pending.slice(end)
    if (pending.length > MAX_LINE_LENGTH) break
  }
  // Old Windows tools end a file with Ctrl-Z.
  if (pending) yield pending.endsWith('\x1a') ? pending.slice(0, -1) : pending
}

/** A line that outgrows a piece of the file is the first of its block. */
function isTooLong(block: string): boolean {
  return block.length > MAX_LINE_LENGTH && block.lastIndexOf('\n', MAX_LINE_LENGTH) < 0
}

/** Most files have one row a line and no stray quotes, and this is several times as fast as the parser. */
function splitRegular({ text, firstLine, separator }: Block): ParsedBlock | undefined {
  const rows: SpreadsheetRow[] = []
  for (const line of text.slice(0, -1).split('\n')) {
    const cells = splitLine(line, separator)
    if (!cells) return undefined
    rows.push({ line: firstLine + rows.length, cells })
  }
  return { rows, rest: '', nextLine: firstLine + rows.length }
}

/** Undefined unless each cell is either free of quotes or wholly within them. */
function splitLine(line: string, separator: string): string[] | undefined {
  const cells: string[] = []
  for (let start = 0, end = 0; start <= line.length; start = end + 1) {
    if (line[start] === '"') {
      end = line.indexOf('"', start + 1) + 1
      const hasDoubled = end > 0 && line[end] === '"'
      while (end > 0 && line[end] === '"') end = line.indexOf('"', end + 1) + 1
      if (end === 0 || (end < line.length && line[end] !== separator)) return undefined
      const cell = line.slice(start + 1, end - 1)
      cells.push(clean(hasDoubled ? cell.replaceAll('""', '"') : cell))
    } else {
      end = line.indexOf(separator, start)
      if (end < 0) end = line.length
      const cell = line.slice(start, end)
      if (cell.includes('"')) return undefined
      cells.push(clean(cell))
    }
  }
  return cells
}

async function parseQuoted({ text, firstLine, separator }: Block): Promise<ParsedBlock> {
  const { parse, CsvError } = await import('csv-parse/sync')
  const strict: Options = {
    delimiter: separator,
    record_delimiter: '\n',
    trim: true,
    relax_column_count: true,
  }
  const lines = text.split('\n')
  const rows: SpreadsheetRow[] = []
  let done = 0

  function addRow(cells: string[]): undefined {
    const height = cells.join('').split('\n').length
    // Stray quotes are fine within a line. Across lines, they join rows that were meant to be apart.
    if (height > 1) parse(lines.slice(done, done + height).join('\n'), strict)
    rows.push({ line: firstLine + done, cells: cells.map(clean) })
    done += height
  }
  try {
    parse(text, { ...strict, relax_quotes: true, on_record: addRow })
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED') throw unclosedQuote(firstLine + done)
  }
  return { rows, rest: lines.slice(done).join('\n'), nextLine: firstLine + done }
}

/** Also drops the marks of no width that come along when text is copied from a page. */
function clean(cell: string): string {
  if (isVisibleAscii(cell.charCodeAt(0)) && isVisibleAscii(cell.charCodeAt(cell.length - 1))) return cell
  return cell.replace(/^[\s\p{Cf}]+|(?<![\s\p{Cf}])[\s\p{Cf}]+$/gu, '')
}

function isVisibleAscii(code: number): boolean {
  return code > 0x20 && code < 0x7f
}

function unclosedQuote(line: number): UnreadableText {
  return new UnreadableText(`has a quote (") on line ${line} that is not closed at the end of its cell`)
}

function tooManyColumns(line: number): UnreadableText {
  return new UnreadableText(`has more than ${MAX_COLUMNS.toLocaleString('en-US')} columns on line ${line}`)
}
