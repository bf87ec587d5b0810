import type { Hex } from 'viem'

/** A question to a contract that is answered with one word. */
export interface Read {
  to: Hex
  data: Hex
  /** The most that it may use. */
  gas: number
}

export type ReadResult = bigint | 'failed' | 'out of gas'

export interface ReadResults {
  /** Greater for a later block. */
  block: bigint
  /** In order. If the call's gas ran low, the last reads have none. */
  results: ReadResult[]
}

/** The time leads, since Arbitrum's block number is Ethereum's, and a local chain's starts again. */
export function blockOrder(timestamp: bigint, number: bigint): bigint {
  return (timestamp << 256n) + number
}
