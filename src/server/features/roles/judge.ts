import type { AuthMethodType } from '../../../shared/method-types.js'
import { isAtLeast } from './asset.js'
import { type Credential, countsOn } from './credentials.js'
import type { Held } from './holdings.js'
import type { HoldingRule, ListRule, Rule, Ways } from './rules.js'

export type Verdict = 'yes' | 'no' | 'unknown'

/** What is known of one user. */
export interface Evidence {
  /** Those that a list can name. */
  listable: Credential[]
  /** Undefined while the rule's chain has yet to be asked. */
  held(rule: HoldingRule): Held | undefined
}

/** Only a written identifier counts: an OAuth id that reads like an email address proves nothing. */
export function listableOf(credentials: Credential[], types: readonly AuthMethodType[]): Credential[] {
  return credentials.filter(({ type }) => types.includes(type))
}

export function judgeRole(ways: Ways, evidence: Evidence): Verdict {
  let best: Verdict = 'no'
  for (const rules of ways) {
    const verdict = judgeAll(rules, evidence)
    if (verdict === 'yes') return verdict
    if (verdict === 'unknown') best = verdict
  }
  return best
}

export function judgeAll(rules: Rule[], evidence: Evidence): Verdict {
  let worst: Verdict = 'yes'
  for (const rule of rules) {
    const verdict = judgeRule(rule, evidence)
    if (verdict === 'no') return verdict
    if (verdict === 'unknown') worst = verdict
  }
  return worst
}

export function judgeRule(rule: Rule, evidence: Evidence): Verdict {
  if ('members' in rule) return findListed(rule, evidence.listable) ? 'yes' : 'no'
  const held = evidence.held(rule)
  if (held && isAtLeast(held, rule.min)) return 'yes'
  return held?.complete ? 'no' : 'unknown'
}

export function findListed({ members, chainId }: ListRule, listable: Credential[]): Credential | undefined {
  return listable.find((credential) => members.has(credential.identifier) && countsOn(credential, chainId))
}
