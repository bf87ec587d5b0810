import { type StateChange, setDisabled } from '../../server/core/users/set-disabled.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { counted } from '../format.js'
import { parseUserReference } from './reference.js'

export async function disableUser(invocation: Invocation): Promise<Change> {
  const change = await changeState(invocation, true)
  await invocation.output.result(
    change,
    change.changed
      ? `Disabled user ${change.id} and ended ${counted(change.sessionsEnded, 'session')}.`
      : `User ${change.id} is already disabled.`,
  )
  return { userId: change.id, sessionsEnded: change.sessionsEnded }
}

export async function enableUser(invocation: Invocation): Promise<Change> {
  const change = await changeState(invocation, false)
  await invocation.output.result(
    change,
    change.changed ? `User ${change.id} can sign in again.` : `User ${change.id} is not disabled.`,
  )
  return { userId: change.id, sessionsEnded: change.sessionsEnded }
}

async function changeState(invocation: Invocation, disabled: boolean): Promise<StateChange> {
  const reference = parseUserReference(invocation)
  return changeUsers(invocation, (parts) => setDisabled(parts, reference, disabled))
}
