import { AuthError } from '../../../shared/errors.js'
import type { MergeOffer } from '../../../shared/merge-offer.js'
import type { Db } from '../../platform/db/tables.js'
import { runAuthorizeHook } from '../access/hooks.js'
import type { Outbox } from '../deliveries/outbox.js'
import type { Uses } from '../parts.js'
import { findRefusal } from './admission.js'
import { findMethod, listMethods, type StoredMethod } from './methods.js'
import type { Identity } from './proof.js'

const IN_USE = 'That sign-in method already belongs to another account.'

export function inUse(mergeOffer?: MergeOffer): AuthError {
  return new AuthError('IDENTITY_IN_USE', IN_USE, { mergeOffer })
}

/**
 * Describes the account that has `method`, if it can be merged, and otherwise throws. Only whoever could sign in to
 * an account may end it. The code is never ACCOUNT_DISABLED, which a client takes for a verdict on its own session.
 */
export async function requireMergeable(
  db: Db,
  identity: Identity,
  method: StoredMethod,
): Promise<MergeOffer> {
  const refusal = await findRefusal(db, identity, method)
  if (refusal?.code === 'ACCOUNT_DISABLED') throw cannotMerge('It is disabled')
  if (refusal) throw cannotMerge('It has this smart wallet on another network')
  const [only, another] = await listMethods(db, method.user_id)
  if (another) throw cannotMerge('It has other ways in, so sign in there and remove this one first')
  const user = await db
    .selectFrom('users')
    .select('created_at')
    .where('id', '=', method.user_id)
    .executeTakeFirst()
  if (!user || only?.id !== method.id) throw inUse()
  const { type, identifier, label } = only
  return { type, identifier, label, createdAt: new Date(user.created_at).toISOString() }
}

function cannotMerge(reason: string): AuthError {
  return new AuthError('IDENTITY_IN_USE', `${IN_USE} ${reason}.`)
}

/** The other user who has this identity, if any, once the app has agreed that their account may end. */
export async function authorizeMerge(
  { db, hooks }: Uses<'db' | 'hooks'>,
  identity: Identity,
  intoUserId: number,
): Promise<number | undefined> {
  const method = await findMethod(db, identity)
  if (!method || method.user_id === intoUserId || method.held_at !== null) return undefined
  // The hook is asked as that user, so that one which keeps them out also keeps them from getting away.
  await runAuthorizeHook(hooks, 'merge', identity, method.user_id, intoUserId)
  return method.user_id
}

/**
 * Ends an account in favour of another, and gives its sessions' ids. `tx` has locked both users. The method goes with
 * the account, and the caller links it anew: so it keeps no chain but the one just proven, and does not become the
 * user's earliest wallet, which their tokens name.
 */
export async function endAccount(
  tx: Db,
  outbox: Outbox,
  fromUserId: number,
  userId: number,
): Promise<string[]> {
  await outbox.write(tx, [{ type: 'user.merged', userId, fromUserId }])
  const ended = await tx.deleteFrom('sessions').where('user_id', '=', fromUserId).returning('id').execute()
  const { external_id } = await tx
    .deleteFrom('users')
    .where('id', '=', fromUserId)
    .returning('external_id')
    .executeTakeFirstOrThrow()
  // The app's old data goes by this id, and a second run of its import must find it.
  if (external_id !== null) {
    await tx
      .updateTable('users')
      .set({ external_id })
      .where('id', '=', userId)
      .where('external_id', 'is', null)
      .execute()
  }
  return ended.map(({ id }) => id)
}
