import { AuthError } from '../../../shared/errors.js'
import { transact } from '../../platform/db/transact.js'
import { eraseUser } from '../accounts/erase-user.js'
import { lockUser } from '../accounts/lock-user.js'
import { listMethods } from '../accounts/methods.js'
import type { Uses } from '../parts.js'
import { endSessionsOfMethod } from '../sessions/end-with-method.js'
import { findUser } from './find-user.js'

export interface Release {
  /** The user who held the address. */
  id: number
  address: string
  accountDeleted: boolean
  sessionsEnded: number
}

/**
 * Takes a contract wallet from the account that claimed it, so that its next sign-in starts afresh on any chain.
 * `address` is in lower case. Throws NOT_FOUND, IDENTITY_IN_USE for a key's address, or LAST_AUTH_METHOD.
 */
export function releaseWallet(
  { db, clock, outbox }: Uses<'db' | 'clock' | 'outbox'>,
  address: string,
  { deleteAccount }: { deleteAccount: boolean },
): Promise<Release> {
  return transact(db, async (tx) => {
    const { id } = await findUser(tx, { type: 'WEB3_WALLET', identifier: address })
    // Before the methods are read, which the user's own changes could alter.
    await lockUser(tx, id, clock())
    const methods = await listMethods(tx, id)
    const wallet = methods.find(({ type, identifier }) => type === 'WEB3_WALLET' && identifier === address)
    const held = await tx
      .deleteFrom('user_auth')
      .where('identifier', '=', address)
      .where('type', '=', 'WEB3_WALLET')
      .where('held_at', 'is not', null)
      .returning('id')
      .executeTakeFirst()
    // Listeners were told of its removal when it was put on hold.
    if (held) return { id, address, accountDeleted: false, sessionsEnded: 0 }
    if (!wallet) throw new AuthError('NOT_FOUND', `User ${id} no longer has the address ${address}.`)
    if (wallet.has_key) {
      const problem = `The key of ${address} has signed for user ${id}, so it is theirs on every chain.`
      throw new AuthError('IDENTITY_IN_USE', problem)
    }
    const accountDeleted = methods.length === 1
    if (accountDeleted && !deleteAccount) {
      throw new AuthError('LAST_AUTH_METHOD', `${address} is the only way into the account of user ${id}.`)
    }

    const ended = await endSessionsOfMethod(tx, wallet)
    if (accountDeleted) {
      await eraseUser(tx, outbox, [], id)
    } else {
      await tx.deleteFrom('user_auth').where('id', '=', wallet.id).execute()
      await outbox.write(tx, [{ type: 'method.unlinked', userId: id, method: wallet }])
    }
    return { id, address, accountDeleted, sessionsEnded: ended.length }
  })
}
