/** How a spreadsheet is told to keep a cell as text. */
const MARKED_AS_TEXT = /^(?:'(.*?)'?|="(.*)")$/s

export function withoutTextMark(cell: string): string {
  const marked = MARKED_AS_TEXT.exec(cell)
  return marked ? (marked[1] ?? marked[2] ?? '').trim() : cell
}

/** PostgreSQL, and so Dune, writes the bytes of an address as `\x…`. */
export function withHexPrefix(text: string): string {
  return text.replace(/^\\{1,2}x(?=[\da-f]{40}$)/i, '0x')
}
