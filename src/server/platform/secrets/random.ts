import { randomBytes } from 'node:crypto'
import { v7 as uuidv7 } from 'uuid'

const BYTES = 16
/** A call for random bytes costs much the same for any number of them. */
const DRAWN_AT_ONCE = 128

let unused: Buffer = Buffer.alloc(0)

function takeRandomBytes(): Buffer {
  if (unused.length === 0) unused = randomBytes(BYTES * DRAWN_AT_ONCE)
  const taken = unused.subarray(0, BYTES)
  unused = unused.subarray(BYTES)
  return taken
}

/** 128 random bits, in the letters and digits that ERC-4361 allows. */
export function randomNonce(): string {
  return takeRandomBytes().toString('hex')
}

/** Ids in the order of time, to the millisecond, keep inserts at the end of their index, however large it grows. */
export function timeOrderedId(ending?: string): string {
  const id = uuidv7({ random: takeRandomBytes() })
  return ending ? id.slice(0, -ending.length) + ending : id
}
