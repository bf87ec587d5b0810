import { isJsonObject } from '../../../shared/json-object.js'
import { quote } from '../../../shared/quote.js'
import { SetupError } from '../../platform/config/setup-error.js'
import { MAX_NESTING } from '../../platform/text/limits.js'
import { parseRule, type RuleContext } from './parse-rule.js'
import type { RuleBook, Ways } from './rules.js'

/** A role's name goes into URLs and a comma-separated header as it is. */
const ROLE_NAME = /^[a-z0-9][\w.:-]{0,63}$/i
const MAX_LISTED_PROBLEMS = 50

/** Throws a SetupError that names every bad rule. `source` is what it calls the roles. */
export async function parseRoles(given: unknown, source: string, context: RuleContext): Promise<RuleBook> {
  if (!isJsonObject(given)) {
    throw new SetupError(
      `${source} must hold an object of roles, such as { "team": [{ "list": "team.csv" }] }.`,
    )
  }
  if (isDeeperThan(MAX_NESTING, given))
    throw new SetupError(`${source} is nested more than ${MAX_NESTING} levels deep.`)
  const problems: string[] = []
  const book = new Map<string, Ways>()
  for (const name of Object.keys(given).sort()) {
    const [role, rules] = [`role ${quote(name)}`, given[name]]
    if (!ROLE_NAME.test(name))
      problems.push(`${role} must be named with up to 64 letters, digits and _ . : -`)
    if (!Array.isArray(rules)) {
      problems.push(`${role} must have a list of rules, in [ and ].`)
      continue
    }
    const ways: Ways = []
    for (const [index, rule] of rules.entries())
      ways.push(await parseRule(rule, `${role}, rule ${index + 1}`, context, problems))
    book.set(name, ways)
  }
  if (problems.length === 0) return book
  const more = problems.splice(MAX_LISTED_PROBLEMS).length
  if (more > 0) problems.push(`and ${more} more.`)
  throw new SetupError(`Fix ${source}:\n${problems.map((line) => `  - ${line}`).join('\n')}`)
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner))
}
