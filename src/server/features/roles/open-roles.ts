import type { Roles, Standing } from '../../core/access/roles.js'
import type { Uses } from '../../core/parts.js'
import type { Track } from '../../platform/background/loose-ends.js'
import { steadyClock } from '../../platform/steady-clock.js'
import { type Credential, createCredentialLookup } from './credentials.js'
import { createGatherer } from './gather.js'
import { type Evidence, judgeAll, judgeRole } from './judge.js'
import { openLiveRules } from './live-rules.js'
import type { RuleSources } from './load-rules.js'
import type { HoldingRule, RuleBook } from './rules.js'

export type RoleParts = RuleSources & Uses<'db' | 'fetch' | 'clock' | 'logger'> & { track?: Track }

interface Question {
  only?: string
  afresh?: boolean
  /** The roles that are waited for in full. By default all are. */
  awaited?: string[]
}

export async function openRoles(parts: RoleParts): Promise<Roles> {
  const { settings, db, identifiers, fetch, logger, track } = parts
  const rules = await openLiveRules(parts, logger)
  const credentialsOf = createCredentialLookup(db)
  const chainParts = { settings, fetch, logger, track, clock: steadyClock(parts.clock) }
  const gatherer = createGatherer(chainParts, identifiers, settings.rolesTtlSeconds)

  async function standingOf(
    credentials: Credential[],
    { only, afresh, awaited }: Question,
  ): Promise<Standing> {
    const book = rules.current()
    const evidence = gatherer.about(book, credentials, afresh)
    const asked = only === undefined ? book.keys() : [only]
    const atOnce = judgeRoles(book, asked, evidence)
    if (atOnce.unknown.length === 0) return atOnce
    const inFull = rulesThatDecide(book, awaited ?? atOnce.unknown, evidence)
    const briefly = awaited ? rulesThatDecide(book, atOnce.unknown, evidence) : []
    await Promise.all([evidence.add(inFull), evidence.add(briefly, { briefly: true })])
    const { granted, unknown } = judgeRoles(book, atOnce.unknown, evidence)
    return { granted: [...atOnce.granted, ...granted].sort(), unknown }
  }

  return {
    get names() {
      return [...rules.current().keys()]
    },
    required: settings.requiredRole,
    refused: settings.refusedRole,
    needs: (role) => (rules.current().get(role) ?? []).map((all) => all.map(({ shown }) => shown)),
    of: async ({ userId, methods }, only) => standingOf(methods ?? (await credentialsOf(userId)), { only }),
    atGate: async ({ userId, methods }, role) =>
      standingOf(methods ?? (await credentialsOf(userId)), { awaited: role === undefined ? [] : [role] }),
    ofMethods: standingOf,
    close: rules.stop,
  }
}

function judgeRoles(book: RuleBook, names: Iterable<string>, evidence: Evidence): Standing {
  const standing: Standing = { granted: [], unknown: [] }
  for (const name of names) {
    const verdict = judgeRole(book.get(name) ?? [], evidence)
    if (verdict !== 'no') standing[verdict === 'yes' ? 'granted' : 'unknown'].push(name)
  }
  return standing
}

/** Not those of a role that is settled, or of a way that a list has already closed. */
function rulesThatDecide(book: RuleBook, roles: string[], evidence: Evidence): HoldingRule[] {
  return roles
    .map((role) => book.get(role) ?? [])
    .filter((ways) => judgeRole(ways, evidence) === 'unknown')
    .flatMap((ways) => ways.filter((rules) => judgeAll(rules, evidence) === 'unknown').flat())
    .filter((rule) => 'asset' in rule)
}
