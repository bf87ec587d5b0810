import assert from 'node:assert/strict'
import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { TransferError } from '../../src/server/core/transfer/errors.js'
import { readCsv } from '../../src/server/features/import/csv.js'
import { Findings } from '../../src/server/features/import/findings.js'
import { readList } from '../../src/server/features/roles/read-list.js'
import { WRITTEN_IDENTIFIERS } from '../../src/server/methods/index.js'
import { UnreadableText } from '../../src/server/platform/text/decode-text.js'
import { readSpreadsheet, type SpreadsheetRow } from '../../src/server/platform/text/spreadsheet.js'
import { damaged } from './arbitraries.js'
import { type FuzzTarget, target } from './target.js'

const WALLETS = ['aa', 'bb', 'cc'].map((pair) => `0x${pair.repeat(20)}`)
const STRANGER = `0x${'ee'.repeat(20)}`
const anySeparator = fc.constantFrom(',', ';', '\t', '|')
const anyCell = fc.string({ unit: fc.constantFrom(...'aé語,;|\t"\n #'), maxLength: 5 })
const anySaving = fc.record({
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf16le'),
  chunkSize: fc.constantFrom(7, 64, 100_000),
})

function write(rows: string[][], separator: string): string {
  const toCell = (cell: string): string =>
    /[,;|\t"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell
  return rows.map((cells) => `${cells.map(toCell).join(separator)}\n`).join('')
}

function save(
  text: string,
  saving: { lineEnd: string; encoding: BufferEncoding; chunkSize: number },
): Buffer[] {
  const { lineEnd, encoding, chunkSize } = saving
  const bytes = Buffer.from(`\uFEFF${text.replaceAll('\n', lineEnd)}`, encoding)
  return Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, index) =>
    bytes.subarray(index * chunkSize, (index + 1) * chunkSize),
  )
}

/** Undefined for a refusal, which must be short. Any other error is a fault. */
async function attempt<T>(action: () => Promise<T>): Promise<T | undefined> {
  try {
    return await action()
  } catch (error) {
    if (error instanceof UnreadableText) assert.match(error.message, /^.{1,1000}$/s)
    else if (!(error instanceof TransferError)) throw error
    return undefined
  }
}

async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = []
  for await (const item of items) all.push(item)
  return all
}

const tidy = (cells: string[]): string[] =>
  cells.map((cell) => cell.replace(/^[\s\p{Cf}]+|[\s\p{Cf}]+$/gu, ''))

const anySheet = anySeparator.chain((separator) =>
  fc.record({
    separator: fc.constant(separator),
    text: damaged(
      fc.array(fc.array(anyCell, { maxLength: 4 }), { maxLength: 5 }).map((rows) => write(rows, separator)),
      3,
    ),
    /** Enough rows above to put the text across the end of a block. */
    padding: fc.oneof({ arbitrary: fc.constant(0), weight: 30 }, fc.integer({ min: 32_700, max: 32_768 })),
    saving: anySaving,
  }),
)

/** What a strict parser reads is read the same, in any encoding and pieces. Lines only ever go up. */
const reader = target(anySheet, async ({ separator, text, padding, saving }) => {
  const body = `${'x'.repeat(padding)}\n${Buffer.from(text).toString().replace(/\r\n?/g, '\n')}\n`
  const chunkSize = padding ? 1024 : saving.chunkSize
  const chunks = save(`sep=${separator}\n${body}`, { ...saving, chunkSize })
  const rows: SpreadsheetRow[] | undefined = await attempt(() => collect(readSpreadsheet(chunks)))
  rows?.reduce((last, { line }) => {
    assert.ok(line > last && line <= body.split('\n').length)
    return line
  }, 1)

  let expected: string[][]
  try {
    expected = parse(body, { delimiter: separator, record_delimiter: '\n', relax_column_count: true })
  } catch {
    return rows !== undefined
  }
  if (!rows && body.includes('\0')) return false
  assert.deepEqual(
    rows?.map(({ cells }) => cells),
    expected.map(tidy).filter((cells) => cells.some(Boolean)),
  )
  return true
})

const anyAnswer = fc.oneof(
  anyCell,
  fc.constantFrom(
    'wallet',
    'referrer',
    'email',
    'Total',
    '# 1',
    'ada.cb.id',
    '0x12',
    'NULL',
    '1',
    'Contract',
  ),
)
const anyForm = fc.record({
  titles: fc.subarray([['Members'], ['# wallets, by hand'], ['Token', 'Mint Pass'], ['Exported', '2026']]),
  rows: fc.array(
    fc.tuple(
      anyAnswer,
      fc.oneof({ arbitrary: fc.constantFrom(...WALLETS), weight: 4 }, anyAnswer),
      fc.oneof(fc.constant(STRANGER), anyAnswer),
    ),
    { maxLength: 5 },
  ),
  separator: anySeparator,
  saving: anySaving,
})

/** Whatever people type into a form, neither a list nor an import takes the referrer for the user. */
const columnFinder = target(anyForm, async ({ titles, rows, separator, saving }) => {
  const table = [...titles, ['name', 'wallet', 'referrer'], ...rows]
  const chunks = save(`sep=${separator}\n${write(table, separator)}`, saving)
  const list = await attempt(() => readList(chunks, undefined, WRITTEN_IDENTIFIERS))
  const entries = await attempt(() =>
    collect(readCsv(chunks, { identifiers: WRITTEN_IDENTIFIERS, findings: new Findings() })),
  )
  const imported = entries?.flatMap(({ methods }) => methods.map(({ identifier }) => identifier))
  for (const member of [...(list?.members ?? []), ...(imported ?? [])])
    assert.ok(WALLETS.includes(member), member)
  return list !== undefined
})

export const spreadsheetTargets: Record<string, FuzzTarget> = {
  'spreadsheet reader': reader,
  'column finder': columnFinder,
}
