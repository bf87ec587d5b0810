import { AuthError } from '../../../shared/errors.js'
import { transact } from '../../platform/db/transact.js'
import { dropMethod } from '../accounts/drop-method.js'
import { eraseUser } from '../accounts/erase-user.js'
import { lockUser } from '../accounts/lock-user.js'
import { listMethods } from '../accounts/methods.js'
import type { Uses } from '../parts.js'
import { endSessionsOfMethod } from '../sessions/end-with-method.js'
import { findNamedMethod } from './remove-method.js'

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
    const found = await findNamedMethod(tx, { type: 'WEB3_WALLET', identifier: address })
    const id = found.user_id
    // Before the methods are read, which the user's own changes could alter.
    await lockUser(tx, id, clock())
    const wallet = await findNamedMethod(tx, { id: found.id })
    const isHeld = wallet.held_at !== null
    if (wallet.has_key && !isHeld) {
      const problem = `The key of ${address} has signed for user ${id}, so it is theirs on every chain.`
      throw new AuthError('IDENTITY_IN_USE', problem)
    }
    const accountDeleted = !isHeld && (await listMethods(tx, id)).length === 1
    if (accountDeleted && !deleteAccount) {
      throw new AuthError('LAST_AUTH_METHOD', `${address} is the only way into the account of user ${id}.`)
    }

    const ended = await (accountDeleted ? endSessionsOfMethod(tx, wallet) : dropMethod(tx, outbox, wallet))
    if (accountDeleted) await eraseUser(tx, outbox, [], id)
    return { id, address, accountDeleted, sessionsEnded: ended.length }
  })
}
