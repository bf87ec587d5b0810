import { type StateChange, setDisabled } from '../../server/core/users/set-disabled.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { counted } from '../format.js'
import type { Output } from '../output.js'
import { parseUserReference } from './reference.js'

export async function disableUser({ output, ...given }: Invocation): Promise<Change> {
  const change = await changeState(given, true, output)
  await output.result(
    change,
    change.changed
      ? `Disabled user ${change.id} and ended ${counted(change.sessionsEnded, 'session')}.`
      : `User ${change.id} is already disabled.`,
  )
  return { userId: change.id, sessionsEnded: change.sessionsEnded }
}

export async function enableUser({ output, ...given }: Invocation): Promise<Change> {
  const change = await changeState(given, false, output)
  await output.result(
    change,
    change.changed ? `User ${change.id} can sign in again.` : `User ${change.id} is not disabled.`,
  )
  return { userId: change.id, sessionsEnded: change.sessionsEnded }
}

async function changeState(
  given: Omit<Invocation, 'output'>,
  disabled: boolean,
  output: Output,
): Promise<StateChange> {
  const reference = parseUserReference(given)
  return changeUsers(output, (parts) => setDisabled(parts, reference, disabled))
}
