import { deleteUser } from '../../server/core/users/delete-user.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { counted } from '../format.js'
import { parseUserReference } from './reference.js'

export async function removeUser({ shell, output, ...given }: Invocation): Promise<Change> {
  const reference = parseUserReference(given)
  const deleted = await changeUsers({ shell, output }, (parts) => deleteUser(parts, [], reference))
  await output.result(
    deleted,
    `Deleted user ${deleted.id} and ended ${counted(deleted.sessionsEnded, 'session')}.`,
  )
  return { userId: deleted.id, sessionsEnded: deleted.sessionsEnded }
}
