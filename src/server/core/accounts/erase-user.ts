import type { Db } from '../../platform/db/tables.js'
import type { Outbox } from '../deliveries/outbox.js'
import { methodFor, type OpenMethod } from '../interfaces/sign-in-method.js'
import { listMethods } from './methods.js'

/** Deletes a user whose row `tx` has locked, and all that is kept about them. */
export async function eraseUser(
  tx: Db,
  outbox: Outbox,
  methods: readonly OpenMethod[],
  userId: number,
): Promise<void> {
  await outbox.write(tx, [{ type: 'user.deleted', userId }])
  const linked = await listMethods(tx, userId)
  const identifiers = linked.map(({ identifier }) => identifier)

  // These know an identifier but no user. The rest follows the user by foreign key.
  if (identifiers.length > 0) await tx.deleteFrom('nonces').where('subject', 'in', identifiers).execute()
  for (const { type, identifier } of linked) await methodFor(methods, type)?.erase?.(tx, identifier)
  await tx.deleteFrom('users').where('id', '=', userId).execute()
}
