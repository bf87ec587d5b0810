import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { spreadsheetTargets } from '../../../../test/fuzz/spreadsheet.js'
import { hasUndecodableBytes, UnreadableText } from './decode-text.js'
import { readSpreadsheet } from './spreadsheet.js'

async function read(content, chunkSize = Number.MAX_SAFE_INTEGER) {
  const bytes = Buffer.from(content)
  const chunks = []
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize))
  const rows = []
  for await (const { line, cells } of readSpreadsheet(chunks)) rows.push([line, ...cells])
  return rows
}

const TEXT = 'name,wallet\r\nZoë,0x1\r\n'
const utf16 = (text) => Buffer.from(text, 'utf16le')

describe('encodings', () => {
  test.each([
    ['UTF-8', TEXT],
    ['UTF-8 with a mark', `\uFEFF${TEXT}`],
    ['UTF-16LE', utf16(TEXT)],
    ['UTF-16LE with a mark', utf16(`\uFEFF${TEXT}`)],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['UTF-16BE with a mark', utf16(`\uFEFF${TEXT}`).swap16()],
  ])('%s is read, also a byte at a time', async (_name, content) => {
    const rows = [
      [1, 'name', 'wallet'],
      [2, 'Zoë', '0x1'],
    ]
    expect(await read(content)).toEqual(rows)
    expect(await read(content, 1)).toEqual(rows)
  })

  test('a legacy code page marks only the cells that it affects', async () => {
    const [, [, ...cells]] = await read(Buffer.from(TEXT, 'latin1'))
    expect(cells.map(hasUndecodableBytes)).toEqual([true, false])
  })

  test.each([
    [Buffer.from('504b030414000000', 'hex'), /workbook/],
    [gzipSync(TEXT), /compressed/],
    [Buffer.concat([Buffer.from(TEXT), utf16(TEXT)]), /two encodings/],
    [Buffer.concat([utf16(TEXT), Buffer.from('ada@example.com\r\n')]), /two encodings/],
    ['x'.repeat(1_200_000), /longer than 1 MiB/],
    [`a\n${'x'.repeat(2 ** 20 + 1)}\nb\n`, /longer than 1 MiB \(line 2\)/],
    [`a\n${','.repeat(900_000)}\n`, /more than 10,000 columns on line 2/],
    [`5"${',a'.repeat(10_000)}\n`, /more than 10,000 columns on line 1/],
  ])('what is not text is refused with the cause (%#)', async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause)
  })
})

describe('separators', () => {
  test.each([
    ['Members, as of May\n\nwallet;share\n0x1;1,5\n0x2;2,5\n', ['0x2', '2,5']],
    ['wallet,tags\n0x1,a;b\n0x2,c;d\n', ['0x2', 'c;d']],
    ['wallet\tname\n0x1\tLovelace, Ada\n', ['0x1', 'Lovelace, Ada']],
    ['id\tdata\ta\tb\n1\t{x,y}\t\t\n2\t{x,y}\ta\t\n3\t{x,y}\t\tb\n4\t{x,y}\t\t\n', ['4', '{x,y}', '', '']],
    ['wallet | name\n0x1 | Ada', ['0x1', 'Ada']],
    ['"a;b;c",x\n"d;e;f", "y"\n', ['d;e;f', 'y']],
    ['sep=;\na,b,c;d\n', ['a,b,c', 'd']],
    ['0x1\n\u200B0x2\u00A0\n\x1a', ['0x2']],
    ['PK,size\n1,5" disk\n', ['1', '5" disk']],
  ])('%j', async (content, lastRow) => {
    expect((await read(content)).at(-1).slice(1)).toEqual(lastRow)
  })
})

test('rows keep their line through empty rows, ragged rows, mixed line ends and cells of several lines', async () => {
  expect(await read('sep=,\r\na,b\r\r,,\n"two\r\nlines",c,d\n\ne')).toEqual([
    [2, 'a', 'b'],
    [5, 'two\nlines', 'c', 'd'],
    [8, 'e'],
  ])
})

test.each([
  ['to the end', 'a,b\n1,"Ada\n2,Bob\n'],
  ['to the next quoted cell', 'a,b\n1,"Ada\n2,Bob\n3,"Cy"\n'],
  ['through a long file', `a,b\n1,"Ada\n${'2,Bob\n'.repeat(20_000)}`],
])('a quote that stays open %s is refused with its line', async (_name, content) => {
  const error = await read(content).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(UnreadableText)
  expect(error.message).toMatch(/quote \("\) on line 2 /)
})

test('any table comes back as it was written, across blocks', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'aé,;"\n '), maxLength: 6 }).map((text) => `<${text}>`)
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 })
  const property = fc.asyncProperty(table, fc.constantFrom(',', ';', '\t'), async (few, separator) => {
    const rows = Array.from({ length: 4000 }, (_, index) => few[index % few.length])
    const lines = rows.map((cells) => cells.map((text) => `"${text.replaceAll('"', '""')}"`).join(separator))
    expect((await read(lines.join('\r\n'), 5000)).map((row) => row.slice(1))).toEqual(rows)
  })
  await fc.assert(property, { seed: 1, numRuns: 4 })
})

test('a line is read the same with the parser as without it', async () => {
  const piece = fc.constantFrom('a', 'é', ' ', ',', '\t', '"', '""', '"a"', '"a,b"', '","', '\u200B')
  const line = fc.string({ unit: piece, maxLength: 8 })
  const outcome = (text) => read(text).catch((error) => error.message)
  const property = fc.asyncProperty(line, fc.constantFrom(',', '\t'), async (text, separator) => {
    // A stray quote sends its whole block to the parser.
    const [direct, parsed] = await Promise.all(
      ['5', '5"'].map((first) => outcome(`sep=${separator}\n${first}\n${text}\n`)),
    )
    expect(direct.slice(1)).toEqual(parsed.slice(1))
  })
  await fc.assert(property, { seed: 1, numRuns: 400 })
})

test('other work runs while a long file is read', async () => {
  let rowsRead = 0
  let rowsAtTurn = Number.NaN
  for await (const _row of readSpreadsheet([Buffer.from('value\n'.repeat(50_000))])) {
    if (rowsRead++ === 0) setImmediate(() => (rowsAtTurn = rowsRead))
  }
  expect(rowsAtTurn).toBeLessThan(rowsRead)
})

test.each(Object.keys(spreadsheetTargets))('fuzzing finds no fault in the %s', async (name) => {
  const { accepted, refused } = await spreadsheetTargets[name]({ seed: 1, numRuns: 400 })
  expect(accepted).toBeGreaterThan(20)
  expect(refused).toBeGreaterThan(20)
})
