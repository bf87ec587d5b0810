import { isSameSecret } from '../../platform/secrets/same-secret.js'
import type { Intent } from '../nonces/intent.js'
import { nonceRow } from '../nonces/nonces.js'
import type { Uses } from '../parts.js'

// Whoever asks for a nonce also gets keys with which to claim an answer that was lost. No message and no first
// request holds one, so a signature that someone else has seen stays worthless. Each serves once, so the same
// goes for a request that did hold one.

const KEY_NUMBERS = [1, 2, 3]

/** Nothing is stored: a key is its nonce's expiry and a MAC. */
export function resendKeysFor(
  { secrets }: Uses<'secrets'>,
  nonce: string,
  { purpose, user_id }: Intent,
  expiresAt: number,
): string[] {
  return KEY_NUMBERS.map(
    (number) => `${expiresAt}.${secrets.hash('resend', [nonce, purpose, user_id, expiresAt, number].join())}`,
  )
}

/** Uses the key up. False unless it was issued with this nonce, for this use, and is neither used nor expired. */
export async function spendResendKey(
  parts: Uses<'secrets' | 'db' | 'clock'>,
  key: string,
  nonce: string,
  intent: Intent,
): Promise<boolean> {
  const expiresAt = Number.parseInt(key, 10)
  const number = resendKeysFor(parts, nonce, intent, expiresAt).findIndex((issued) =>
    isSameSecret(key, issued),
  )
  if (number < 0 || expiresAt <= parts.clock()) return false
  const spent = await parts.db
    .insertInto('nonces')
    .values(
      nonceRow({ id: `${nonce}.${number}`, kind: 'resent', purpose: intent.purpose, expires_at: expiresAt }),
    )
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst()
  return spent !== undefined
}
