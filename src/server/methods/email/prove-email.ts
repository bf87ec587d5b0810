import { toAsciiDigits } from '../../../shared/digits.js'
import { AuthError } from '../../../shared/errors.js'
import type { Proof } from '../../core/accounts/proof.js'
import { type Intent, serves } from '../../core/nonces/intent.js'
import type { Uses } from '../../core/parts.js'
import { transactFor } from '../../platform/db/transact.js'
import { isSameSecret } from '../../platform/secrets/same-secret.js'
import { displayEmail, normalizeEmail } from './address.js'
import { endResendWait, refund, spend } from './limits.js'
import { hashCode } from './send-code.js'

const MAX_TRIES = 5

export interface EmailCode {
  email: string
  code: string
  blob: string
}

export async function proveEmail(
  { db, secrets, clock, nonces }: Uses<'db' | 'secrets' | 'clock' | 'nonces'>,
  input: EmailCode,
  intent: Intent,
): Promise<Proof> {
  const typed = normalizeEmail(input.email)
  // Mail apps and keyboards add spaces and invisible marks, and write their own script's digits.
  const code = toAsciiDigits(input.code.normalize('NFKC')).replace(/[\s\p{Cf}-]/gu, '')
  if (!/^\d{6}$/.test(code)) throw new AuthError('CODE_INVALID', 'The code has six digits.')

  const nonce = await nonces.findLive('email', input.blob)
  // The code proves the spelling that it was mailed to.
  const email = nonce?.subject ?? ''
  if (!nonce?.payload || normalizeEmail(email) !== typed || !serves(nonce, intent)) throw codeNotLive()
  const isRight = isSameSecret(hashCode(secrets, nonce.id, code), nonce.payload)

  const triesLeft = await transactFor(db, email, async (tx) => {
    // Every guess takes the address's lock first, so parallel guesses are judged one after another.
    await spend(tx, { secrets, clock }, 'wrong', email)
    const tried = await tx
      .updateTable('nonces')
      .set((eb) => ({ attempts: eb('attempts', '+', isRight ? 0 : 1) }))
      .where('id', '=', nonce.id)
      .where('attempts', '<', MAX_TRIES)
      .returning('attempts')
      .executeTakeFirst()
    if (!tried) throw codeNotLive()
    if (isRight) await refund(tx, secrets, 'wrong', email)
    return MAX_TRIES - tried.attempts
  })
  if (!isRight && triesLeft === 0) {
    await endResendWait(db, secrets, email)
    throw new AuthError('CODE_INVALID', 'That code is wrong. Ask for a new one.', { retryAfterSeconds: 0 })
  }
  if (!isRight)
    throw new AuthError(
      'CODE_INVALID',
      `That code is wrong. ${triesLeft} ${triesLeft === 1 ? 'try' : 'tries'} left.`,
    )

  const shown = displayEmail(email)
  return {
    identity: { type: 'EMAIL', identifier: email, label: shown === email ? undefined : shown },
    nonceId: nonce.id,
    alreadyUsed: codeNotLive,
  }
}

function codeNotLive(): AuthError {
  return new AuthError(
    'CODE_INVALID',
    'That code has expired, is used up or was sent for something else. Ask for a new one.',
  )
}
