import { AuthError } from '../../../shared/errors.js'
import type { Proof } from '../accounts/proof.js'
import { type Intent, serves } from '../nonces/intent.js'
import type { Nonce } from '../nonces/nonces.js'
import type { Uses } from '../parts.js'
import { spendResendKey } from './resend-keys.js'

/** One kind for all wallets. No address is spelt alike on two kinds of chain, so the subject keeps them apart. */
export const MESSAGE_NONCE = 'siwe'

/** As many as a UUID's last group has. */
const DIGITS_IN_SESSION_ID = 12

export type MessageNonceParts = Uses<'nonces' | 'secrets' | 'db' | 'clock'>

/** Whom a message is for. */
export interface Addressee {
  origin: string
  /** As it is stored. */
  address: string
  chainId?: number
}

/** The nonce's part of a proof. Throws NONCE_INVALID unless it is live and was issued for this use, or has that key. */
export async function requireMessageNonce(
  parts: MessageNonceParts,
  id: string,
  addressee: Addressee,
  intent: Intent,
  resendKey?: string | null,
): Promise<Omit<Proof, 'identity'>> {
  const proof = { nonceId: id, sessionIdEnding: id.slice(-DIGITS_IN_SESSION_ID), alreadyUsed: nonceNotLive }
  if (resendKey) {
    if (await spendResendKey(parts, resendKey, id, intent)) return proof
    throw new AuthError('NONCE_INVALID', 'The resend key is used, expired or of another nonce.')
  }
  const nonce = await parts.nonces.findLive(MESSAGE_NONCE, id)
  if (!nonce) throw nonceNotLive()
  const mismatch = serves(nonce, intent) ? findMismatch(nonce, addressee) : 'purpose or user'
  if (mismatch)
    throw new AuthError('NONCE_INVALID', `The nonce was issued for another ${mismatch}. Ask for a new one.`)
  return proof
}

/** A nonce from generateSiweNonce has none of these, and so fits any. */
function findMismatch(nonce: Nonce, { origin, address, chainId }: Addressee): string | undefined {
  if (nonce.origin !== null && nonce.origin !== origin) return 'origin'
  if (nonce.subject !== null && nonce.subject !== address) return 'address'
  if (nonce.chain_id !== null && nonce.chain_id !== chainId) return 'chain'
  return undefined
}

function nonceNotLive(): AuthError {
  return new AuthError(
    'NONCE_INVALID',
    'The nonce is unknown, used or expired. Ask for a new message and sign that.',
  )
}
