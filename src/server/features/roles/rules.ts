import type { Need } from '../../core/access/describe-needs.js'
import type { Asset } from './asset.js'

export interface HoldingRule {
  /** Where it stands in the file, for messages: `role "core", rule 1.2`. */
  place: string
  shown: Need
  chainId: number
  asset: Asset
  /** A decimal number of whole tokens, or of a function's own units. */
  min?: string
}

export interface Members {
  has(identifier: string): boolean
}

export interface ListRule {
  place: string
  shown: Need
  chainId?: number
  /** The file as the rule names it. Absent where the rule holds the members itself. */
  file?: string
  members: Members
}

export type Rule = HoldingRule | ListRule

/** Any one entry grants the role, when each of its rules passes. */
export type Ways = Rule[][]

/** By role, in sorted order. */
export type RuleBook = ReadonlyMap<string, Ways>

export function holdingRules(book: RuleBook): HoldingRule[] {
  return [...book.values()].flat(2).filter((rule) => 'asset' in rule)
}
