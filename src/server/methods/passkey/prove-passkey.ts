import { type AuthenticationResponseJSON, verifyAuthenticationResponse } from '@simplewebauthn/server'
import { AuthError } from '../../../shared/errors.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Intent } from '../../core/nonces/intent.js'
import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import { type AnsweredCall, readAnswer, refused, requireVerified } from './answer.js'
import type { PasskeyParts } from './challenge.js'
import { findPasskey, type PasskeyRow, type StoredPasskey } from './stored-passkey.js'

export async function provePasskey(parts: PasskeyParts, call: AnsweredCall, intent: Intent): Promise<Proof> {
  const { nonce, expectations, used } = await readAnswer<AuthenticationResponseJSON>(parts, call, intent, [
    'authenticatorData',
    'signature',
  ])
  const { id, response } = expectations.response
  const row = await findPasskey(parts.db, id)
  if (!row?.credential) throw notAdded()
  const { publicKey, userHandle, synced, counter }: StoredPasskey = JSON.parse(row.credential)

  // The counter is judged below, once the signature has shown that it is the passkey's own.
  const credential = { id, publicKey: Buffer.from(publicKey, 'base64url'), counter: 0 }
  const { authenticationInfo } = await requireVerified(() =>
    verifyAuthenticationResponse({ ...expectations, credential }),
  )
  if (response.userHandle && response.userHandle !== userHandle) throw refused('it names another account')
  const { newCounter } = authenticationInfo
  if (!synced && (counter > 0 || newCounter > 0)) await advanceCounter(parts.db, row, newCounter, nonce.id)
  return { identity: { type: 'PASSKEY', identifier: id }, ...used, notLinked: notAdded }
}

/** A count that does not grow shows that the key has been copied. The same answer may come again after an outage. */
async function advanceCounter(db: Db, row: PasskeyRow, counter: number, challenge: string): Promise<void> {
  await transactFor(db, row.user_id, async (tx) => {
    const own = tx.updateTable('user_auth').where('id', '=', row.id)
    // Writing the row locks it, so that replicas count one after another.
    const locked = await own.set({ type: 'PASSKEY' }).returning('credential').executeTakeFirst()
    if (!locked?.credential) throw notAdded()
    const stored: StoredPasskey = JSON.parse(locked.credential)
    if (counter === stored.counter && challenge === stored.countedFor) return
    if (counter <= stored.counter) throw refused('its counter has gone back, so it may have been copied')
    const counted: StoredPasskey = { ...stored, counter, countedFor: challenge }
    await own.set({ credential: JSON.stringify(counted) }).execute()
  })
}

function notAdded(): AuthError {
  return new AuthError(
    'NOT_FOUND',
    'This passkey belongs to no account here. Sign in another way, and then add a passkey.',
  )
}
