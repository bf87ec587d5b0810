import { type ContractCheck, checkContracts } from '../../server/features/roles/check-contracts.js'
import { type ListFile, loadRules } from '../../server/features/roles/load-rules.js'
import { holdingRules } from '../../server/features/roles/rules.js'
import type { ServerSettings } from '../../server/load-settings.js'
import { SetupError } from '../../server/platform/config/setup-error.js'
import { rolePartsFor } from '../roles/parts.js'
import { type Finding, fail, ok, warn } from './finding.js'

export async function checkRoles(settings: ServerSettings): Promise<Finding[]> {
  if (!settings.rolesFile) {
    const fix = 'Set it, unless an embedding app passes the roles.'
    return Object.entries({ REQUIRED_ROLE: settings.requiredRole, REFUSED_ROLE: settings.refusedRole })
      .filter(([, role]) => role)
      .map(([setting]) => warn('roles', `${setting} is set, but ROLES_FILE is not.`, fix))
  }
  const parts = rolePartsFor(settings)
  const rules = await loadRules(parts).catch((error) =>
    error instanceof SetupError ? error : Promise.reject(error),
  )
  if (rules instanceof SetupError) return [fail('roles', rules.message)]
  return [
    ok('roles', `${settings.rolesFile} has the roles: ${[...rules.book.keys()].join(', ') || 'none'}.`),
    ...[...rules.lists.values()].flatMap(ofList),
    ...(await checkContracts(parts, holdingRules(rules.book))).map(ofContract),
  ]
}

function ofList({ path, list: { value } }: ListFile): Finding[] {
  const fix = 'Correct the file, or name the "column" in the rule, unless that is as you meant it.'
  return [
    ok('list', `${path} has ${value.summary}.`),
    ...value.warnings.map((warning) => warn('list', `${path} ${warning}.`, fix)),
  ]
}

function ofContract({ rule, status, finding }: ContractCheck): Finding {
  const detail = `In ${rule.place}, ${rule.asset.contract} on chain ${rule.chainId} ${finding}.`
  const fix = `Check the rule's address, chain and ${rule.asset.kind === 'CALL' ? 'function' : 'kind'}, and the chain's RPC.`
  return { good: ok, doubtful: warn, bad: fail }[status]('contract', detail, fix)
}
