import { databaseTime, isPostgres } from '../../platform/db/dialect.js'
import type { Db } from '../../platform/db/tables.js'
import type { Uses } from '../parts.js'

const TOLERANCE_MS = 60_000
const PROBATION_MS = 3_600_000
const LONG_SILENCE_MS = 86_400_000

/**
 * Gives a time that has surely come, to delete by. Deleting late costs nothing, because an expired row is never
 * honoured, so this is the earliest of what the server's clock and the database say.
 *
 * SQLite has no clock but this machine's. There the newest sign-in is the witness, until the clock has run for an
 * hour without a jump. It also vouches for an app's own clock, which may be ahead on purpose.
 */
export function createSureTime({
  db,
  clock,
  logger,
}: Uses<'db' | 'clock' | 'logger'>): () => Promise<number> {
  // Times are kept as their lead over `performance.now()`, which nobody can set.
  let witnessLead: number | undefined
  let steady: { lead: number; since: number; believed: boolean } | undefined
  let wasApart = false

  function warn(aheadMs: number, message: string): void {
    logger.warn({ event: 'clock', aheadSeconds: Math.round(aheadMs / 1000) }, message)
  }

  function judgeMachineClock(machine: number, witnessed: number, tick: number): number {
    const lead = machine - tick
    if (!steady && machine - witnessed > LONG_SILENCE_MS) {
      warn(
        machine - witnessed,
        'the clock is more than a day past the last sign-in: in case it is wrong, what has expired since is kept for an hour',
      )
    }
    if (steady && Math.abs(lead - steady.lead) > TOLERANCE_MS) {
      warn(lead - steady.lead, 'the clock has jumped: what has expired by it is kept for an hour')
      if (steady.believed) witnessLead = steady.lead
      steady = undefined
    }
    const since = steady?.since ?? tick
    steady = { lead, since, believed: tick - since >= PROBATION_MS }
    return steady.believed ? machine : Math.min(machine, tick + (witnessLead as number))
  }

  return async () => {
    const { stored, newest } = await readTimes(db)
    const [own, tick] = [clock(), performance.now()]
    witnessLead ??= newest - tick
    const witnessed = witnessLead + tick

    const apart = Math.abs(own - stored) > TOLERANCE_MS
    if (apart && !wasApart) {
      warn(own - stored, "this server's clock and the database's disagree: set the one that is wrong")
    }
    wasApart = apart

    const confirmed = isPostgres(db) ? stored : judgeMachineClock(stored, witnessed, tick)
    return Math.floor(Math.min(own, isAppClock(clock) ? Math.max(confirmed, witnessed) : confirmed))
  }
}

export function isAppClock(clock: () => number): boolean {
  return clock !== systemClock && clock !== Date.now
}

export function systemClock(): number {
  return Date.now()
}

async function readTimes(db: Db): Promise<{ stored: number; newest: number }> {
  const { stored, signedIn, setUp } = await db
    .selectNoFrom([
      databaseTime(db).as('stored'),
      // Ids are in the order of time.
      db.selectFrom('sessions').select('created_at').orderBy('id', 'desc').limit(1).as('signedIn'),
      db.selectFrom('siwegate_migrations').select('applied_at').orderBy('version').limit(1).as('setUp'),
    ])
    .executeTakeFirstOrThrow()
  return { stored, newest: signedIn ?? setUp ?? 0 }
}
