import { quote } from '../../../shared/quote.js'
import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import { withHexPrefix, withoutTextMark } from '../../platform/text/cell.js'
import { addressesUnder, isNamed, namesOthers } from '../../platform/text/columns.js'
import { Lines } from '../../platform/text/lines.js'

const SHORTEST_WALLET = 32
/** Meant as a member, though it is none: a cut address, one that became a number, a bad email address, an ENS name. */
const DAMAGED =
  /^([0\\]x\S*|[\da-f]{30,}|\d[.,]?\d*e\+?4\d|[^\s@]+@\S+|\S+\.eth|\w{32,44})$|^0x[\da-f]{40}\b/i
/** Any domain can stand for a wallet, as ada.cb.id does. A file's name or a link is a title. */
const NAME = /^(@\S+|[^\s/]+\.(?!(csv|tsv|txt|xlsx?)(\s|$))\p{L}{2,})(\s+#.*)?$/iu
const HOLDS_ADDRESS = /0x[\da-f]{40}|\w@\w/i

/** The stored spelling of a wallet or email address as people write one down, if it is one. */
export function toMember(text: string, identifiers: readonly WrittenIdentifier[]): string | undefined {
  // Most cells of other columns end here, which matters in a large table.
  if (text.length < SHORTEST_WALLET && !text.includes('@')) return undefined
  const bare = text.startsWith('0x')
    ? text
    : withHexPrefix(withoutTextMark(text)).replace(/^[\da-f]{40}$/i, '0x$&')
  for (const { normalize } of identifiers) {
    const identifier = normalize(bare)
    if (identifier !== undefined) return identifier
  }
  return undefined
}

/**
 * Where a cell stands. A `preface` is a title above a plain header, so no member was meant by it.
 * Below the header, it is in an `entry` if its row has an address, and else in a `gap`.
 */
export type Place = 'preface' | 'title' | 'header' | 'entry' | 'gap'

/** A header such as "holder.id" is a path into a query's result. */
function isName(cell: string, place: Place): boolean {
  if (place === 'preface' || !NAME.test(cell)) return false
  return place !== 'header' || !cell.split('.').slice(0, -1).some(addressesUnder)
}

/** What one column of a list holds. Which columns count is known only at the end of the file. */
export class ListColumn {
  readonly members: Set<string> = new Set()
  readonly unreadable: Lines = new Lines()
  /** Rows of the table with nothing in this column. */
  readonly empty: Lines = new Lines()
  /** Text above the first member that may have been meant as one. */
  readonly passedOver: Lines = new Lines()
  header?: string
  /** The line of the first cell that is, or was meant as, a member. */
  firstLine?: number
  #hasSecondHeader = false
  #hasEmails = false
  #hasEthereum = false

  /** `wanted` is the header that the rule names. */
  constructor(
    readonly number: number,
    readonly wanted?: string,
  ) {}

  get hasKnownHeader(): boolean {
    return this.#isKnown(this.header ?? '')
  }

  /** Text below its header may be the real one. */
  get doubtsHeader(): boolean {
    const isTelling = this.hasKnownHeader || namesOthers(this.header ?? '')
    return this.#hasSecondHeader || (!isTelling && this.passedOver.count > 0)
  }

  get kind(): 'email' | 'ethereum' | 'solana' {
    if (this.#hasEmails) return 'email'
    return this.#hasEthereum || this.members.size === 0 ? 'ethereum' : 'solana'
  }

  addMember(line: number, member: string): void {
    this.firstLine ??= line
    this.#hasEmails ||= member.includes('@')
    this.#hasEthereum ||= member.startsWith('0x')
    this.members.add(member)
  }

  addText(line: number, cell: string, place: Place): void {
    // The header comes again where two files were joined.
    if (cell === this.header) return
    if (!cell) {
      if (place === 'entry' || place === 'gap') this.empty.add(line)
    } else if (this.firstLine === undefined && place === 'header' && this.#isKnown(cell)) {
      this.header = cell
    } else if (this.firstLine !== undefined || DAMAGED.test(cell)) {
      this.firstLine ??= line
      this.unreadable.add(line, cell)
    } else if (isName(cell, place)) {
      this.unreadable.add(line, cell)
    } else if (HOLDS_ADDRESS.test(cell)) {
      this.passedOver.add(line, cell)
    } else if (place === 'gap' && this.#isSecondHeader(cell)) {
      this.header = cell
      this.#hasSecondHeader = true
    } else if (place === 'header' || (place === 'gap' && this.header === undefined)) {
      this.header = cell
    } else if ((place === 'entry' || place === 'gap') && this.header !== undefined) {
      this.passedOver.add(line, cell)
    }
  }

  /** What someone typed into a form must not undo a header that the rule names, or that says "referrer". */
  #isSecondHeader(cell: string): boolean {
    if (this.wanted !== undefined || namesOthers(this.header ?? '')) return false
    return addressesUnder(cell) !== undefined || namesOthers(cell)
  }

  #isKnown(header: string): boolean {
    return addressesUnder(header) !== undefined || (this.wanted !== undefined && isNamed(header, this.wanted))
  }

  toString(): string {
    return this.header === undefined ? `column ${this.number}` : `the column ${quote(this.header)}`
  }
}
