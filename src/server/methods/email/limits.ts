import type { Uses } from '../../core/parts.js'
import type { Db } from '../../platform/db/tables.js'
import { transact } from '../../platform/db/transact.js'
import { incrementCounter, rateLimited } from '../../platform/limits/counters.js'
import type { Secrets } from '../../platform/secrets/secrets.js'
import { foldWidth } from './address.js'

export const RESEND_WAIT_SECONDS = 30

const LIMITS = {
  resend: { max: 1, windowMs: RESEND_WAIT_SECONDS * 1000, refusal: 'A code was just sent to this address' },
  sends: { max: 10, windowMs: 3_600_000, refusal: 'Too many codes were sent to this address' },
  wrong: { max: 20, windowMs: 86_400_000, refusal: 'Too many wrong codes were tried for this address' },
}

type LimitName = keyof typeof LIMITS

const SEND_LIMITS: LimitName[] = ['resend', 'sends']

/** Hashed, so that the table does not collect the addresses that visitors type. */
function counterId(secrets: Secrets, name: string, email: string): string {
  return `${name}:${secrets.hash('email-counter', foldWidth(email))}`
}

export async function eraseCounters(tx: Db, secrets: Secrets, email: string): Promise<void> {
  const ids = Object.keys(LIMITS).map((name) => counterId(secrets, name, email))
  await tx.deleteFrom('counters').where('id', 'in', ids).execute()
}

/** Counts one more, and throws RATE_LIMITED past the limit. The counter stays locked until `tx` ends. */
export async function spend(
  tx: Db,
  { secrets, clock }: Uses<'secrets' | 'clock'>,
  name: LimitName,
  email: string,
): Promise<void> {
  const { max, windowMs, refusal } = LIMITS[name]
  const now = clock()
  const counter = await incrementCounter(tx, counterId(secrets, name, email), windowMs, now)
  if (counter.count > max) throw rateLimited(refusal, counter.expires_at - now)
}

export async function refund(db: Db, secrets: Secrets, name: LimitName, email: string): Promise<void> {
  await db
    .updateTable('counters')
    .set((eb) => ({ count: eb('count', '-', 1) }))
    .where('id', '=', counterId(secrets, name, email))
    .where('count', '>', 0)
    .execute()
}

/** For a code whose tries are used up. The daily limit on wrong codes bounds how often that can be. */
export async function endResendWait(db: Db, secrets: Secrets, email: string): Promise<void> {
  await db
    .deleteFrom('counters')
    .where('id', '=', counterId(secrets, 'resend', email))
    .execute()
}

export async function spendSend(
  { settings, db, secrets, clock }: Uses<'settings' | 'db' | 'secrets' | 'clock'>,
  email: string,
): Promise<void> {
  if (!settings.rateLimit) return
  await transact(db, async (tx) => {
    for (const name of SEND_LIMITS) await spend(tx, { secrets, clock }, name, email)
  })
}

export async function refundSend(
  { settings, db, secrets }: Uses<'settings' | 'db' | 'secrets'>,
  email: string,
): Promise<void> {
  if (!settings.rateLimit) return
  for (const name of SEND_LIMITS) await refund(db, secrets, name, email)
}
