import { describeRequirement } from '../../core/access/describe-needs.js'
import { onEveryChain } from '../../core/accounts/admit-by-role.js'
import { loadViem, type Viem } from '../../platform/chains/load-viem.js'
import type { Amount } from './asset.js'
import { type Credential, countsOn, walletsOn } from './credentials.js'
import { createGatherer } from './gather.js'
import { describeProblem } from './holdings/describe-problem.js'
import type { ChainParts } from './holdings/open-sender.js'
import { type Evidence, findListed, judgeRole, judgeRule, type Verdict } from './judge.js'
import { loadRules, type RuleSources } from './load-rules.js'
import type { HoldingRule, ListRule, Ways } from './rules.js'

interface ExplainedRule {
  /** As in the file: "2", or "2.1" within an `all`. */
  rule: string
  verdict: Verdict
  needs: string
  why: string
}

export interface ExplainedRole {
  role: string
  verdict: Verdict
  rules: ExplainedRule[]
}

/** Judges every rule afresh, and says why. */
export async function explainRoles(
  parts: RuleSources & ChainParts,
  credentials: Credential[],
): Promise<ExplainedRole[]> {
  const [{ book }, viem] = await Promise.all([loadRules(parts), loadViem()])
  const gatherer = createGatherer(parts, parts.identifiers, parts.settings.rolesTtlSeconds)

  async function explainRole([role, ways]: [string, Ways]): Promise<ExplainedRole> {
    const counted = role === parts.settings.refusedRole ? onEveryChain(credentials) : credentials
    const evidence = gatherer.about(book, counted)
    await evidence.add(ways.flat().filter((rule) => 'asset' in rule))
    return {
      role,
      verdict: judgeRole(ways, evidence),
      rules: ways.flat().map((rule) => ({
        rule: rule.place.slice(rule.place.lastIndexOf(' ') + 1),
        verdict: judgeRule(rule, evidence),
        needs: 'file' in rule ? `be on ${rule.file}` : describeRequirement(rule.shown),
        why: 'members' in rule ? whyListed(rule, evidence) : whyHeld(viem, rule, evidence, counted),
      })),
    }
  }
  return Promise.all([...book].map(explainRole))
}

function whyListed(rule: ListRule, { listable }: Evidence): string {
  const listed = findListed(rule, listable)
  if (listed) return `${listed.identifier} is on it`
  const uncounted = listable.find(({ identifier }) => rule.members.has(identifier))
  if (!uncounted) return 'no linked wallet or email address is on it'
  const rulesChain = rule.chainId === undefined ? 'names no "chain"' : `is for chain ${rule.chainId}`
  return `${describeUncounted(uncounted)}; it is on the list, but the rule ${rulesChain}`
}

function whyHeld(viem: Viem, rule: HoldingRule, evidence: Evidence, credentials: Credential[]): string {
  const held = evidence.held(rule)
  if (held?.problem) return `the contract ${describeProblem(rule.asset, held.problem)}`
  if (!held?.complete) return 'the RPC gave no usable answer: run `siwegate doctor`'
  const uncounted = credentials.filter((credential) => !countsOn(credential, rule.chainId))
  const amount = describeAmount(viem, rule, held)
  const counts = walletsOn(credentials, rule.chainId).length > 0
  return [counts ? amount : 'no wallet counts on this chain', ...uncounted.map(describeUncounted)].join('; ')
}

function describeAmount(viem: Viem, { asset, min }: HoldingRule, { units, decimals }: Amount): string {
  if (asset.kind === 'CALL')
    return `${asset.function} gives ${asset.bits === 1 ? units > 0n : units}${min ? `, and "min" is ${min}` : ''}`
  const unit = asset.kind === 'ERC20' && !asset.needsDecimals && units > 0n ? ' of its smallest unit' : ''
  return `holds ${viem.formatUnits(units, decimals)}${unit}`
}

function describeUncounted({ identifier, onlyOn = [] }: Credential): string {
  if (onlyOn.length === 0) return `${identifier} was imported and has not signed in yet`
  return `${identifier} is a contract wallet, proven only on chain ${onlyOn.join(', ')}`
}
