import { randomBytes } from 'node:crypto'

const BYTES = 16
/** A call for random bytes costs much the same for any number of them. */
const DRAWN_AT_ONCE = 128

let unused: Buffer = Buffer.alloc(0)

/** 128 random bits, in the letters and digits that ERC-4361 allows. */
export function randomNonce(): string {
  if (unused.length === 0) unused = randomBytes(BYTES * DRAWN_AT_ONCE)
  const nonce = unused.toString('hex', 0, BYTES)
  unused = unused.subarray(BYTES)
  return nonce
}
