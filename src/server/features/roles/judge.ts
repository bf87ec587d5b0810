import type { AuthMethodType } from '../../../shared/method-types.js'
import { isAtLeast } from './asset.js'
import { type Credential, countsOn } from './credentials.js'
import type { Held } from './holdings/cache.js'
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
  return settledBy('yes', ways, judgeAll, evidence)
}

export function judgeAll(rules: Rule[], evidence: Evidence): Verdict {
  return settledBy('no', rules, judgeRule, evidence)
}

/** One part with that verdict settles it. Otherwise it is the opposite, unless a part is unknown. */
function settledBy<Part>(
  settling: 'yes' | 'no',
  parts: Part[],
  judge: (part: Part, evidence: Evidence) => Verdict,
  evidence: Evidence,
): Verdict {
  let otherwise: Verdict = settling === 'yes' ? 'no' : 'yes'
  for (const part of parts) {
    const verdict = judge(part, evidence)
    if (verdict === settling) return verdict
    if (verdict === 'unknown') otherwise = verdict
  }
  return otherwise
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
