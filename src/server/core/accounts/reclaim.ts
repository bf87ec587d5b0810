import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import { transact } from '../../platform/db/transact.js'
import type { Caller } from '../../platform/http/caller.js'
import { timeOrderedId } from '../../platform/secrets/random.js'
import type { AccountChange } from '../deliveries/account-event.js'
import type { Outbox } from '../deliveries/outbox.js'
import type { Uses } from '../parts.js'
import { deleteSessionsOf } from '../sessions/revoke.js'
import { lockUser } from './lock-user.js'
import { findMethod, listMethods } from './methods.js'
import type { Identity } from './proof.js'
import { contestsClaim, predatesClaim } from './wallet-proofs.js'

// An EIP-7702 delegate may accept its owner's passkey, or a stranger. Nothing tells the two apart, so when the key
// arrives, all that came in through the delegate waits for the key's holder to link it again.

export type ReclaimParts = Uses<'db' | 'clock' | 'events' | 'outbox'>

/** Gives a claimed wallet's account to its key alone. */
export async function reclaimWallet(
  { db, clock, events, outbox }: ReclaimParts,
  caller: Caller,
  identity: Identity,
): Promise<void> {
  const done = await transact(db, async (tx) => {
    const found = await findMethod(tx, identity)
    if (!found || !contestsClaim({ method: found, identity })) return undefined
    const userId = found.user_id
    // Before the methods are read, or a link could slip in.
    await lockUser(tx, userId, clock())
    // Another wallet's key has that account by now, so this one starts its own.
    if (found.held_at !== null)
      return void (await tx.deleteFrom('user_auth').where('id', '=', found.id).execute())
    const methods = await listMethods(tx, userId)
    const wallet = methods.find(({ id, has_key }) => id === found.id && !has_key)
    if (!wallet) return undefined
    const held = methods.filter((method) => method !== wallet && !predatesClaim(method.created_at, wallet))
    const sessionsEnded = await deleteSessionsOf(tx, userId)
    await putOnHold(tx, outbox, wallet, held, clock())
    return { userId, methodsHeld: held.length, sessionsEnded }
  })
  if (done) events.record(caller, 'wallet_reclaimed', done)
}

/** Each row is made anew. So the wallet loses its delegate's chains, and a sign-in under way fails on its foreign key. */
async function putOnHold(
  tx: Db,
  outbox: Outbox,
  wallet: UserAuthTable,
  held: UserAuthTable[],
  now: number,
): Promise<void> {
  const [userId, old] = [wallet.user_id, [wallet, ...held]]
  const owned: UserAuthTable = { ...wallet, id: timeOrderedId(), has_key: 1 }
  const onHold = held.map((method) => ({ ...method, id: timeOrderedId(), held_at: now }))
  await tx
    .deleteFrom('user_auth')
    .where(
      'id',
      'in',
      old.map(({ id }) => id),
    )
    .execute()
  await tx
    .insertInto('user_auth')
    .values([owned, ...onHold])
    .execute()
  await outbox.write(tx, [
    ...old.map((method): AccountChange => ({ type: 'method.unlinked', userId, method })),
    { type: 'method.linked', userId, method: owned },
  ])
}
