import { toUserReference } from '../../server/core/users/reference.js'
import { type MethodReference, removeMethod } from '../../server/core/users/remove-method.js'
import { openRolesIfOn } from '../../server/features/roles/index.js'
import { WRITTEN_IDENTIFIERS } from '../../server/methods/index.js'
import { AuthError, type ErrorCode } from '../../shared/errors.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { CommandError } from '../failure.js'
import { counted } from '../format.js'
import { rolePartsFor } from '../roles/parts.js'
import { loadCommandSettings } from '../settings.js'

const GUARDS: ErrorCode[] = ['LAST_AUTH_METHOD', 'SIGN_IN_REFUSED', 'RPC_UNAVAILABLE']

export async function removeUsersMethod({
  argument = '',
  options,
  shell,
  output,
}: Invocation): Promise<Change> {
  const force = options.force === true
  const settings = await loadCommandSettings(shell)
  const rolesDecide = !force && (settings.requiredRole || settings.refusedRole)
  const removal = await changeUsers({ shell, output }, async (parts) => {
    const roles = rolesDecide ? await openRolesIfOn({ ...rolePartsFor(settings), db: parts.db }) : undefined
    // An embedding app can turn a method on in its code, which a command cannot see.
    return removeMethod({ ...parts, roles }, toMethodReference(argument), { force, isOn: () => true })
      .catch(explain)
      .finally(() => roles?.close())
  })
  const { userId, methodId, method, sessionsEnded } = removal
  await output.result(
    { id: userId, methodId, type: method, sessionsEnded },
    `Removed that ${method} method from user ${userId} and ended ${counted(sessionsEnded, 'session')}.`,
  )
  return { ...removal, forced: force }
}

function toMethodReference(given: string): MethodReference {
  const reference = toUserReference(given, WRITTEN_IDENTIFIERS)
  return reference && 'identifier' in reference ? reference : { id: given.trim() }
}

function explain(error: unknown): never {
  if (!(error instanceof AuthError)) throw error
  if (GUARDS.includes(error.code))
    throw new CommandError('CONFLICT', `${error.message} Add --force to remove it anyway.`)
  if (error.code !== 'NOT_FOUND') throw error
  throw new CommandError(
    'NOT_FOUND',
    `${error.message} \`users show\` lists a user's methods, each with its id.`,
  )
}
