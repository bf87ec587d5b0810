import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { marked } from 'marked'
import { root } from './shell.js'

/** The code blocks under one heading of a page. `ports` maps the ports that they name to free ones. */
export function blocksUnder(page: string, heading: string, ports: Record<number, number> = {}): string[] {
  const tokens = marked.lexer(readFileSync(join(root, page), 'utf8'))
  const start = tokens.findIndex(({ type, text }) => type === 'heading' && text === heading)
  if (start < 0) throw new Error(`${page} has no heading "${heading}".`)
  const end = tokens.findIndex(({ type }, index) => type === 'heading' && index > start)
  return tokens
    .slice(start, end < 0 ? undefined : end)
    .filter(({ type }) => type === 'code')
    .map(({ text }) => text.replace(/\b\d{4}\b/g, (port) => ports[port] ?? port))
}

/** Each block as the file that its first line names. */
export const asFiles = (blocks: string[]) =>
  Object.fromEntries(blocks.map((code) => [/^(?:\/\/|#|<!--) (\S+)/.exec(code)[1], `${code}\n`]))
