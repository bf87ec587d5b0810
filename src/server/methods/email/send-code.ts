import { randomInt } from 'node:crypto'
import { AuthError } from '../../../shared/errors.js'
import { findMethod } from '../../core/accounts/methods.js'
import type { Intent } from '../../core/nonces/intent.js'
import { consumeNonces } from '../../core/nonces/nonces.js'
import type { Uses } from '../../core/parts.js'
import type { Db } from '../../platform/db/tables.js'
import { CallersFault } from '../../platform/observability/events.js'
import { describeError } from '../../platform/observability/logger.js'
import { randomNonce } from '../../platform/secrets/random.js'
import type { Secrets } from '../../platform/secrets/secrets.js'
import { normalizeEmail, toMailbox } from './address.js'
import { writeCodeMail } from './code-mail.js'
import { RESEND_WAIT_SECONDS, refundSend, spendSend } from './limits.js'
import { isUnknownRecipient, type Mailer } from './mailer.js'

const CODE_MINUTES = 10

/** Neither its answer nor its timing tells whether the address has an account. */
export async function sendEmailCode(
  parts: Uses<'settings' | 'db' | 'secrets' | 'clock' | 'nonces'>,
  mailer: Mailer,
  input: string,
  intent: Intent,
): Promise<{ blob: string; retryAfterSeconds: number }> {
  const { settings, db, secrets, clock, nonces } = parts
  const email = await findRecipient(db, input)
  await spendSend(parts, email)

  const blob = randomNonce()
  const code = String(randomInt(1_000_000)).padStart(6, '0')
  await nonces.save({
    id: blob,
    kind: 'email',
    ...intent,
    subject: email,
    payload: hashCode(secrets, blob, code),
    expires_at: clock() + CODE_MINUTES * 60_000,
  })
  try {
    await mailer.send(
      writeCodeMail(settings, { to: email, code, purpose: intent.purpose, minutes: CODE_MINUTES }),
    )
  } catch (error) {
    await consumeNonces(db, [blob], clock())
    await refundSend(parts, email)
    // The cause is logged, and a mail service may quote the subject or the recipient in it.
    const cause = new Error(
      describeError(error)
        .replaceAll(code, '******')
        .replace(/[^\s<>@]{1,64}@/g, '…@'),
    )
    if (isUnknownRecipient(error)) {
      throw new CallersFault(
        'MAIL_UNAVAILABLE',
        'That address does not take mail. Check it for a typing mistake.',
        { cause },
      )
    }
    throw new AuthError(
      'MAIL_UNAVAILABLE',
      'The email could not be sent. Check the address, or try again shortly.',
      { cause },
    )
  }
  return { blob, retryAfterSeconds: settings.rateLimit ? RESEND_WAIT_SECONDS : 0 }
}

/** An account that is stored under a full-width spelling is still reached by it, and by mail to just that spelling. */
async function findRecipient(db: Db, input: string): Promise<string> {
  const [email, asTyped] = [normalizeEmail(input), toMailbox(input)]
  if (!asTyped || asTyped === email) return email
  return (await findMethod(db, { type: 'EMAIL', identifier: asTyped })) ? asTyped : email
}

/** Keyed, because a million codes are quickly tried against a plain hash. */
export function hashCode(secrets: Secrets, blob: string, code: string): string {
  return secrets.hash('email-code', `${blob}:${code}`)
}
