import { endOneSession } from '../../server/core/users/end-sessions.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'

export async function endSession({ argument = '', output }: Invocation): Promise<Change> {
  const { userId, sessionId } = await changeUsers(output, (parts) => endOneSession(parts, argument.trim()))
  await output.result({ id: userId, sessionId }, `Ended that session of user ${userId}.`)
  return { userId, sessionId }
}
