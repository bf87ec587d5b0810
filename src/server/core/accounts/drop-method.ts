import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import type { Outbox } from '../deliveries/outbox.js'
import { endSessionsOfMethod } from '../sessions/end-with-method.js'

/**
 * Deletes a method of a user whose row `tx` has locked, and gives the ids of the sessions that end with it.
 * The session `renewed` is about to get a new token.
 */
export async function dropMethod(
  tx: Db,
  outbox: Outbox,
  method: UserAuthTable,
  renewed?: string,
): Promise<string[]> {
  const ended = await endSessionsOfMethod(tx, method, renewed)
  await tx.deleteFrom('user_auth').where('id', '=', method.id).execute()
  // Listeners were told of a held one's removal when it was put on hold.
  if (method.held_at === null)
    await outbox.write(tx, [{ type: 'method.unlinked', userId: method.user_id, method }])
  return ended
}
