import { isUtf8 } from 'node:buffer'
import { detectEncoding } from '../../platform/text/encoding.js'
import { MAX_LINE_LENGTH } from '../../platform/text/limits.js'
import { badLine } from './errors.js'

const NEWLINE = 0x0a
const RETURN = 0x0d
const COMPRESSED = /^(1f8b|504b|28b5|425a|fd37)/

export interface Line {
  number: number
  text: string
}

/** The lines that are not blank. node:readline would hold a line of any length, and hide damaged bytes. */
export async function* readLines(input: AsyncIterable<Buffer>): AsyncGenerator<Line> {
  let pending: Buffer = Buffer.alloc(0)
  let number = 0
  let afterReturn = false
  for await (const chunk of asUtf8(input, () => number + 1)) {
    pending = Buffer.concat([pending, chunk])
    for (let end = findLineEnd(pending); end >= 0; end = findLineEnd(pending)) {
      const bytes = pending.subarray(0, end)
      const completesCrLf = afterReturn && end === 0 && pending[end] === NEWLINE
      afterReturn = pending[end] === RETURN
      pending = pending.subarray(end + 1)
      if (completesCrLf) continue
      number++
      if (bytes.length > MAX_LINE_LENGTH) throw badLine(number, 'is longer than 1 MiB')
      if (!isUtf8(bytes))
        throw badLine(number, 'is not UTF-8 text: it is damaged, or was saved in a legacy code page')
      // Trimming also drops a byte-order mark.
      const text = bytes.toString().trim()
      if (text) yield { number, text }
    }
    if (pending.length > MAX_LINE_LENGTH) throw badLine(number + 1, 'is longer than 1 MiB')
  }
}

function findLineEnd(bytes: Buffer): number {
  const newline = bytes.indexOf(NEWLINE)
  const carriageReturn = (newline < 0 ? bytes : bytes.subarray(0, newline)).indexOf(RETURN)
  return carriageReturn < 0 ? newline : carriageReturn
}

/** Converts UTF-16, which PowerShell's `>` writes, and ends the last line. */
async function* asUtf8(input: AsyncIterable<Buffer>, nextLine: () => number): AsyncGenerator<Buffer> {
  let start = Buffer.alloc(0)
  let convert: ((bytes?: Buffer) => Buffer) | undefined
  for await (const chunk of input) {
    if (convert) yield convert(chunk)
    else start = Buffer.concat([start, chunk])
    if (convert || start.length < 2) continue
    convert = converterFor(start, nextLine)
    yield convert(start)
  }
  yield Buffer.concat([convert?.() ?? start, Buffer.of(NEWLINE)])
}

/** The converter is called without bytes at the end of the input. */
function converterFor(start: Buffer, nextLine: () => number): (bytes?: Buffer) => Buffer {
  if (COMPRESSED.test(start.toString('hex', 0, 2)))
    throw badLine(1, 'is not UTF-8 text: unpack a compressed file first')
  const encoding = detectEncoding(start)
  if (encoding === 'utf-8') return (bytes) => bytes ?? Buffer.alloc(0)
  const decoder = new TextDecoder(encoding, { fatal: true })
  return (bytes) => {
    try {
      return Buffer.from(decoder.decode(bytes, { stream: bytes !== undefined }))
    } catch {
      throw badLine(
        nextLine(),
        'or a later one is not UTF-16 text, as the first is: the file is damaged or cut short',
      )
    }
  }
}
