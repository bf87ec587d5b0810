import type { Caller } from '../../platform/http/caller.js'
import type { SessionChange } from '../interfaces/operation.js'
import type { OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import type { Session } from '../sessions/session.js'
import { changeAccount } from './change-account.js'
import { eraseUser } from './erase-user.js'

export async function deleteAccount(
  parts: Uses<'db' | 'clock' | 'events' | 'outbox'>,
  methods: readonly OpenMethod[],
  caller: Caller,
  session: Session,
): Promise<SessionChange> {
  const { userId } = session
  await changeAccount(parts, caller, session, (tx) => eraseUser(tx, parts.outbox, methods, userId))
  parts.events.record(caller, 'account_deleted', { userId, sessionId: session.id })
  return 'ended'
}
