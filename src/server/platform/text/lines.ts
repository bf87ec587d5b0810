import { quote } from '../../../shared/quote.js'
import { hasUndecodableBytes } from './decode-text.js'

const MAX_NAMED_LINES = 5

/** The first few of many lines, and how many there are. */
export class Lines {
  readonly #named: string[] = []
  count = 0

  add(line: number, cell?: string): void {
    if (this.count++ >= MAX_NAMED_LINES) return
    const shown = cell && (hasUndecodableBytes(cell) ? 'not UTF-8' : quote(cell))
    this.#named.push(shown ? `line ${line} (${shown})` : `line ${line}`)
  }

  toString(): string {
    const more = this.count - this.#named.length
    return this.#named.join(', ') + (more > 0 ? ` and ${more.toLocaleString('en-US')} more` : '')
  }
}
