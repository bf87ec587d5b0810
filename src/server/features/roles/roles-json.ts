import { quote } from '../../../shared/quote.js'
import {
  type Bytes,
  decodeText,
  hasUndecodableBytes,
  UnreadableText,
} from '../../platform/text/decode-text.js'
import { createJsonReader } from '../../platform/text/json-reader.js'

const MAX_LENGTH = 16 * 1024 * 1024
const MAX_VALUES = 250_000
const ADVICE = 'keep long lists in files of their own'

/** The value in a roles file. Throws `UnreadableText`, which names the line that JSON.parse often does not. */
export async function readRolesJson(input: Bytes): Promise<unknown> {
  const namesIn = new WeakMap<object, Set<string>>()
  let values = 0
  let length = 0
  let roles: unknown
  const reader = createJsonReader(({ value, key, parent }, line) => {
    if (roles !== undefined)
      throw new UnreadableText(`is not valid JSON on line ${line}: it has already ended`)
    if (++values > MAX_VALUES)
      throw new UnreadableText(`has more than ${MAX_VALUES.toLocaleString('en-US')} values: ${ADVICE}`)
    if (!parent) roles = value
    if (!parent || typeof key !== 'string') return
    // Only the last of two roles or fields with one name would count.
    const names = namesIn.get(parent) ?? new Set()
    if (names.has(key)) throw new UnreadableText(`has ${quote(key)} twice, again on line ${line}`)
    namesIn.set(parent, names.add(key))
  })
  for await (const text of decodeText(input)) {
    if (hasUndecodableBytes(text)) throw new UnreadableText('is not UTF-8 or UTF-16: save it again as UTF-8')
    length += text.length
    if (length > MAX_LENGTH) throw new UnreadableText(`is longer than 16 MiB: ${ADVICE}`)
    reader.write(text)
  }
  reader.end()
  if (roles === undefined) throw new UnreadableText('is not valid JSON: it is empty')
  return roles
}
