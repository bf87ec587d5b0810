import { randomBytes } from 'node:crypto'
import { v7 as uuidv7 } from 'uuid'

/** 128 random bits, in the letters and digits that ERC-4361 allows. */
export function randomNonce(): string {
  return randomBytes(16).toString('hex')
}

/** Ids in the order of time, to the millisecond, keep inserts at the end of their index, however large it grows. */
export function timeOrderedId(ending?: string): string {
  const id = uuidv7({ random: randomBytes(16) })
  return ending ? id.slice(0, -ending.length) + ending : id
}
