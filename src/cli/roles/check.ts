import { findUser } from '../../server/core/users/find-user.js'
import type { UserReference } from '../../server/core/users/reference.js'
import { type Credential, createCredentialLookup } from '../../server/features/roles/credentials.js'
import { type ExplainedRole, explainRoles } from '../../server/features/roles/explain.js'
import type { DatabaseSettings } from '../../server/platform/config/database.js'
import { SetupError } from '../../server/platform/config/setup-error.js'
import type { Db } from '../../server/platform/db/tables.js'
import { AuthError } from '../../shared/errors.js'
import type { Invocation } from '../command.js'
import { isMissingFile, withExistingDatabase } from '../database.js'
import { printable } from '../format.js'
import { loadCommandSettings } from '../settings.js'
import { parseUserReference } from '../users/reference.js'
import { rolePartsFor } from './parts.js'

const ROLE_WORDS = { yes: 'granted', no: 'not granted', unknown: 'cannot be told' }
const RULE_WORDS = { yes: 'pass', no: 'FAIL', unknown: '????' }

interface Subject {
  userId: number | null
  credentials: Credential[]
}

export async function checkRoles({ shell, output, ...named }: Invocation): Promise<void> {
  const reference = parseUserReference(named)
  const settings = await loadCommandSettings(shell)
  if (!settings.rolesFile) throw new SetupError('Roles are off: set ROLES_FILE.')
  const { userId, credentials } = await findSubject(settings.database, reference)
  const roles = await explainRoles(rolePartsFor(settings), credentials)
  const heading =
    userId === null
      ? `${credentials[0]?.identifier} has no account. It is judged by itself and, if it is a wallet, as a key's.`
      : `User ${userId}`
  await output.result({ userId, roles }, [heading, ...roles.map(asText)].join('\n\n'))
}

async function findSubject(database: DatabaseSettings, reference: UserReference): Promise<Subject> {
  const stranger = 'identifier' in reference ? { userId: null, credentials: [reference] } : undefined
  if (stranger && isMissingFile(database)) return stranger

  async function read(db: Db): Promise<Subject> {
    const { id } = await findUser(db, reference)
    return { userId: id, credentials: await createCredentialLookup(db)(id) }
  }
  return withExistingDatabase(database, read, { readOnly: true }).catch((error) =>
    stranger && error instanceof AuthError && error.code === 'NOT_FOUND' ? stranger : Promise.reject(error),
  )
}

function asText({ role, verdict, rules }: ExplainedRole): string {
  const lines = rules.map(
    (rule) => `  ${RULE_WORDS[rule.verdict]}  rule ${rule.rule}, ${rule.needs}: ${rule.why}`,
  )
  return [`${role}: ${ROLE_WORDS[verdict]}`, ...lines].map(printable).join('\n')
}
