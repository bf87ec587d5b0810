import type { Uses } from '../../core/parts.js'
import type { Roles, Standing } from '../../core/roles.js'
import { loadViem, preload } from '../../platform/chains/load-viem.js'
import { steadyClock } from '../../platform/steady-clock.js'
import { type Credential, createCredentialLookup, withEntrant } from './credentials.js'
import { createGatherer } from './gather.js'
import { type Evidence, judgeAll, judgeRole } from './judge.js'
import { openLiveRules } from './live-rules.js'
import type { RuleSources } from './load-rules.js'
import { holdingRules, type RuleBook, type Ways } from './rules.js'

export type RoleParts = RuleSources & Uses<'db' | 'fetch' | 'clock' | 'logger'>

interface Question {
  only?: string
  afresh?: boolean
}

export async function openRoles(parts: RoleParts): Promise<Roles> {
  const { settings, db, identifiers, fetch, logger } = parts
  const rules = await openLiveRules(parts, logger)
  const credentialsOf = createCredentialLookup(db)
  const chainParts = { settings, fetch, logger, clock: steadyClock(parts.clock) }
  const gatherer = createGatherer(chainParts, identifiers, settings.rolesTtlSeconds)
  if (holdingRules(rules.current()).length > 0) preload(() => loadViem().then(() => import('viem/actions')))

  async function standingOf(credentials: Credential[], { only, afresh }: Question): Promise<Standing> {
    const book = rules.current()
    const evidence = gatherer.about(book, credentials, afresh)
    const asked = only === undefined ? book.keys() : [only]
    const atOnce = judgeRoles(book, asked, evidence)
    if (atOnce.unknown.length === 0) return atOnce
    await evidence.addChains(
      atOnce.unknown.flatMap((role) => chainsThatDecide(book.get(role) ?? [], evidence)),
    )
    const { granted, unknown } = judgeRoles(book, atOnce.unknown, evidence)
    return { granted: [...atOnce.granted, ...granted].sort(), unknown }
  }

  return {
    get names() {
      return [...rules.current().keys()]
    },
    required: settings.requiredRole,
    needs: (role) => (rules.current().get(role) ?? []).map((all) => all.map(({ shown }) => shown)),
    of: async ({ userId, methods }, only) => standingOf(methods ?? (await credentialsOf(userId)), { only }),
    afresh: async ({ userId, methods }) =>
      standingOf(methods ?? (await credentialsOf(userId)), { afresh: true }),
    async ofEntrant(identity, userId) {
      const stored = userId === undefined ? [] : await credentialsOf(userId)
      return standingOf(withEntrant(stored, identity), { afresh: true })
    },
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

/** Not those of a way that a list has already closed. */
function chainsThatDecide(ways: Ways, evidence: Evidence): number[] {
  const open = ways.filter((rules) => judgeAll(rules, evidence) === 'unknown')
  return open.flat().flatMap((rule) => ('asset' in rule ? rule.chainId : []))
}
