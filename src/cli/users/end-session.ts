import { endOneSession } from '../../server/core/users/end-sessions.js'
import { AuthError } from '../../shared/errors.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { CommandError } from '../failure.js'

export async function endSession({ argument = '', shell, output }: Invocation): Promise<Change> {
  const { userId, sessionId } = await changeUsers({ shell, output }, (parts) =>
    endOneSession(parts, argument.trim()).catch(explain),
  )
  await output.result({ id: userId, sessionId }, `Ended that session of user ${userId}.`)
  return { userId, sessionId }
}

/** The command that takes a user is one letter away. */
function explain(error: unknown): never {
  if (!(error instanceof AuthError) || error.code !== 'NOT_FOUND') throw error
  const advice = "`users show` lists a user's sessions, and `users end-sessions` ends them all."
  throw new CommandError('NOT_FOUND', `${error.message} ${advice}`)
}
