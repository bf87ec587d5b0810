import { endUserSessions } from '../../server/core/users/end-sessions.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { counted } from '../format.js'
import { parseUserReference } from './reference.js'

export async function endSessions({ shell, output, ...given }: Invocation): Promise<Change> {
  const reference = parseUserReference(given)
  const ended = await changeUsers({ shell, output }, (parts) => endUserSessions(parts, reference))
  await output.result(ended, `Ended ${counted(ended.sessionsEnded, 'session')} of user ${ended.id}.`)
  return { userId: ended.id, sessionsEnded: ended.sessionsEnded }
}
