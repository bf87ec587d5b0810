import type { Hex } from 'viem'

/** Something that a contract counts for each wallet: a token's balance, or the result of a `call` rule. */
export interface Asset {
  /** The same for every rule that counts the same thing on one chain. */
  key: string
  kind: 'ERC20' | 'ERC721' | 'ERC1155' | 'CALL'
  /** Checksummed. */
  contract: Hex
  /** The function's name, for messages. */
  function: string
  /** Hex digits, in pieces. The wallet's word goes between them. */
  calldata: readonly string[]
  /** How wide the function's result is: 1 for a bool. */
  bits: number
  /** Whether that result can be below zero. */
  signed?: boolean
  /** An ERC-20 rule with a minimum needs them, and a token need not have any. */
  needsDecimals: boolean
}

export interface Amount {
  units: bigint
  decimals: number
}

/** Exact: no rounding, whatever the decimals on either side. */
export function isAtLeast({ units, decimals }: Amount, min: string | undefined): boolean {
  if (min === undefined) return units > 0n
  const [whole = '', fraction = ''] = min.split('.')
  return units * 10n ** BigInt(fraction.length) >= BigInt(whole + fraction) * 10n ** BigInt(decimals)
}

export function toWord(value: bigint | string): string {
  return (typeof value === 'bigint' ? value.toString(16) : value.slice(2)).padStart(64, '0')
}
