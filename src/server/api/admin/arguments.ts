import { AuthError } from '../../../shared/errors.js'
import { quote } from '../../../shared/quote.js'

const PAGE_SIZE = 50
const MAX_PAGE_SIZE = 500

export interface PageArguments {
  after?: string | null
  first?: number | null
}

export function readPageArguments(
  { after, first }: PageArguments,
  maxId: number,
): { after: number | undefined; size: number } {
  return {
    after: after ? toId('after', after, 'the next of an earlier page', maxId) : undefined,
    size: upTo('first', first ?? PAGE_SIZE, MAX_PAGE_SIZE),
  }
}

export function upTo(name: string, value: number, max: number): number {
  if (value >= 1 && value <= max) return value
  throw new AuthError('INVALID_INPUT', `${name} must be from 1 to ${max}, not ${value}.`)
}

export function toId(name: string, text: string, expected: string, max: number): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text)
  throw new AuthError('INVALID_INPUT', `${name} must be ${expected}, not ${quote(text)}.`)
}

/** A method's or a session's id. PostgreSQL would fail on a NUL. */
export function toKey(id: string): string {
  if (!id.includes('\0')) return id
  throw new AuthError('INVALID_INPUT', 'id must have no NUL.')
}
