import { setImmediate } from 'node:timers/promises'
import { detectEncoding } from './encoding.js'
import { MAX_LINE_LENGTH } from './limits.js'

const PIECE_BYTES = 64 * 1024
const SIGNATURE_BYTES = 4
const WORKBOOK = /^(504b0304|d0cf11e0)/
const COMPRESSED = /^(1f8b|28b52ffd|425a683|fd377a58)/
/** One byte for each letter, for longer than UTF-16 text looks so by chance. */
const NARROW_TEXT = /[\w@.,;\r\n-]{16}/

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

/** The message follows the file's name: "users.csv" + " is compressed: unpack it first". */
export class UnreadableText extends Error {}

/** Whether the text had bytes that its file's encoding has no letter for, as a legacy code page does. */
export function hasUndecodableBytes(text: string): boolean {
  return text.includes('\uFFFD')
}

/**
 * A file in UTF-8 or UTF-16 as pieces of text, with every line end as \n. It lets other work run between pieces.
 * A code page is never guessed: see `hasUndecodableBytes`.
 */
export async function* decodeText(input: Bytes): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let afterReturn = false
  for await (const bytes of inPieces(input)) {
    decoder ??= decoderFor(bytes)
    const text = decoder.decode(bytes, { stream: true })
    if (text.includes('\0') || (decoder.encoding !== 'utf-8' && NARROW_TEXT.test(bytes.toString('latin1'))))
      throw new UnreadableText('is not text, or mixes two encodings: save it again as UTF-8')
    if (!text) continue
    yield (afterReturn && text[0] === '\n' ? text.slice(1) : text).replace(/\r\n?/g, '\n')
    afterReturn = text.endsWith('\r')
    await setImmediate()
  }
  if (decoder) yield decoder.decode()
}

/** The first text of a file that is not white space, and the file from its first byte again. */
export async function peek(input: Bytes): Promise<{ start: string; whole: Bytes }> {
  const pieces = inPieces(input)
  const taken: Buffer[] = []
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let start = ''
  for (let length = 0; !start; ) {
    if (length > MAX_LINE_LENGTH) throw new UnreadableText('starts with more than 1 MiB of white space')
    const { value: bytes } = await pieces.next()
    if (!bytes) break
    taken.push(bytes)
    length += bytes.length
    decoder ??= decoderFor(bytes)
    start = decoder.decode(bytes, { stream: true }).trim()
  }
  async function* again(): AsyncGenerator<Buffer> {
    yield* taken
    yield* pieces
  }
  return { start, whole: again() }
}

function decoderFor(start: Buffer): InstanceType<typeof TextDecoder> {
  const signature = start.toString('hex', 0, SIGNATURE_BYTES)
  if (WORKBOOK.test(signature))
    throw new UnreadableText('is a workbook or a zip archive: save the sheet as CSV, or unpack it')
  if (COMPRESSED.test(signature)) throw new UnreadableText('is compressed: unpack it first')
  return new TextDecoder(detectEncoding(start))
}

/** Pieces of a bounded size, of which the first is long enough to tell the kind of file. */
async function* inPieces(input: Bytes): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0)
  for await (const chunk of input) {
    let bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    if (start) {
      bytes = Buffer.concat([start, bytes])
      start = bytes.length < SIGNATURE_BYTES ? bytes : undefined
      if (start) continue
    }
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES)
  }
  if (start?.length) yield start
}
