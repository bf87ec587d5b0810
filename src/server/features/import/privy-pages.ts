import { UnreadableText } from '../../platform/text/decode-text.js'
import { createJsonReader } from '../../platform/text/json-reader.js'
import { MAX_LINE_LENGTH } from '../../platform/text/limits.js'
import type { Findings } from './findings.js'

export interface PlacedValue {
  line: number
  value: unknown
}

/**
 * What stands where a user should, in any mix of pages, arrays of pages or users, and bare users, one after
 * another. Each is dropped from its page once it is read, so memory does not grow with the file.
 */
export async function* readPrivyPages(
  texts: AsyncIterable<string>,
  findings: Findings,
): AsyncGenerator<PlacedValue> {
  const found: PlacedValue[] = []
  const pagesGoOn = new Set<boolean>()
  let lastLine = 1
  let heldLength = 0

  const reader = createJsonReader(({ value, parent, stack }, line) => {
    const inList = Array.isArray(parent)
    const pageDepth = typeof stack[1]?.key === 'number' ? 3 : 2
    const inPage = inList && stack.length === pageDepth && stack.at(-1)?.key === 'data'
    if (!inPage && stack.length > (inList ? 1 : 0)) return
    if (inList) parent.pop()
    lastLine = line
    heldLength = 0
    if (isPage(value)) pagesGoOn.add(Boolean(value.next_cursor))
    else if (stack.length > 0 || !Array.isArray(value)) found.push({ line, value })
  })
  for await (const text of texts) {
    heldLength += text.length
    reader.write(text)
    if (heldLength > MAX_LINE_LENGTH)
      throw new UnreadableText(`has a user or other value longer than 1 MiB, on line ${lastLine} or later`)
    yield* found.splice(0)
  }
  reader.end()
  yield* found
  if (pagesGoOn.has(true) && !pagesGoOn.has(false))
    findings.warnings.push('Every page has a next_cursor, so Privy has more users than this file.')
}

function isPage(value: unknown): value is { next_cursor?: unknown } {
  return Array.isArray((value as { data?: unknown } | null)?.data)
}
