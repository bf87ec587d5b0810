/** Where two fit equally well the earlier wins, since commas are also common inside names and numbers. */
const SEPARATORS = ['\t', ';', '|', ',']
const SAMPLE_LINES = 200
const QUOTED_CELL = /(?<=^|[\t;|,]) *"(?:[^"]|"")*"/gm

/** The separator that Excel's first line `sep=;` names. */
export function declaredSeparator(text: string): string | undefined {
  return /^"?sep=([^"\n])"?[\t;|, ]*(?:\n|$)/i.exec(text)?.[1]
}

/** The separator that most lines have, and then most evenly, so that a title above the header has no say. */
export function detectSeparator(text: string): string {
  const lines = text
    .replace(QUOTED_CELL, 'cell')
    .split('\n', SAMPLE_LINES)
    .filter((line) => !line.startsWith('# '))
    // Tabs at the end of a line are empty cells only if it has others.
    .map((line) => (line.trimEnd().includes('\t') ? line : line.trimEnd()))
  let best = { separator: ',', score: 0 }
  for (const separator of SEPARATORS) {
    const widths = lines.map((line) => line.split(separator).length).filter((width) => width > 1)
    const alike = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length))
    const score = widths.length + alike
    if (score > best.score) best = { separator, score }
  }
  return best.separator
}
