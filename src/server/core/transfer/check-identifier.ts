import { parseObject } from '../../../shared/json-object.js'
import { quote } from '../../../shared/quote.js'
import type { WrittenIdentifier } from '../interfaces/sign-in-method.js'
import { badLine, type TransferError } from './errors.js'
import type { Row } from './format.js'
import type { Line } from './read-lines.js'

/** A long number as a spreadsheet writes it, with its last digits gone. */
export const ROUNDED_NUMBER: RegExp = /^\d(?:[.,]\d+|(?=e\+))e\+?\d+$/i

export interface IdentifierRules {
  identifiers: readonly WrittenIdentifier[]
  /** The export's format version. */
  version: number
  warn(message: string): void
}

/** Refuses a method that its owner could not sign in with: they would get a new, empty account. */
export function checkIdentifier(line: Line, row: Row, { identifiers, version, warn }: IdentifierRules): void {
  const given = String(row.identifier)
  const refuse = (problem: string): TransferError =>
    badLine(line.number, `has the identifier ${quote(given)}, ${problem}`)
  if (ROUNDED_NUMBER.test(given)) throw refuse('a number that a spreadsheet has rounded: export it again')
  if (given !== given.trim()) throw refuse('which starts or ends with a space')
  if (row.type === 'PASSKEY' && typeof parseObject(String(row.credential))?.publicKey !== 'string')
    throw refuse('a passkey whose credential has no public key')

  const written = identifiers.find(({ type }) => type === row.type)
  if (!written) return
  const stored = written.normalize(given)
  if (stored === undefined) throw refuse(`which is not ${written.description}`)
  if (stored !== given)
    throw refuse(`which must be in lower case and as sign-in stores it: ${JSON.stringify(stored)}`)
  if (!given.includes('?') || !line.text.includes(given)) return
  const doubt = 'whose "?" may be a letter that an ASCII pipe lost'
  // Version 1 wrote a real "?" bare. A letter that was lost byte by byte leaves two or more.
  if (version > 1 || given.includes('??'))
    throw refuse(`${doubt}: export it again, or write a real one as \\u003f`)
  warn(`Line ${line.number} has the identifier ${quote(given)}, ${doubt}. It is imported as it stands.`)
}
