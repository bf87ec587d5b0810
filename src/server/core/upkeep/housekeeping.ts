import { type Job, repeat } from '../../platform/background/job.js'
import { sweepExpired } from '../../platform/db/sweep.js'
import { describeError } from '../../platform/observability/logger.js'
import { dropRetiredKeys } from '../keys/stored-keys.js'
import type { Uses } from '../parts.js'
import { createSureTime, isAppClock } from './sure-time.js'

const MINUTE_MS = 60_000
const IDLE_MINUTES = 6 * 60

/**
 * Sweeps at the start, and then each minute while sign-ins go on. An idle server leaves the database alone for
 * hours, so that one which scales to zero can sleep.
 */
export function startHousekeeping(
  parts: Uses<'db' | 'nonces' | 'settings' | 'clock' | 'logger' | 'metrics' | 'outbox'>,
): Job {
  const { db, nonces, settings, clock, logger } = parts
  const stopping = new AbortController()
  const sureTime = createSureTime(parts)
  let noncesSeen = 0
  let minutesLeft = 0

  async function sweep(): Promise<void> {
    const now = await sureTime()
    const rows = await sweepExpired(db, now, stopping.signal)
    // An app that brings a clock sets the keys' whole schedule by it.
    await dropRetiredKeys(db, settings, isAppClock(clock) ? clock() : now)
    const listeners = await db.selectFrom('listeners').selectAll().execute()
    if (listeners.length > 0) {
      const { tendDeliveries } = await import('../deliveries/tend-deliveries.js')
      await tendDeliveries(parts, listeners, now, stopping.signal)
    }
    if (rows > 0) logger.debug({ event: 'sweep', rows }, 'swept expired rows')
  }

  const job = repeat(MINUTE_MS, () => {
    // Whatever expires began with a nonce.
    const idle = nonces.savedCount() === noncesSeen
    if (idle && --minutesLeft > 0) return undefined
    noncesSeen = nonces.savedCount()
    minutesLeft = IDLE_MINUTES
    return sweep().catch((error) =>
      logger.warn({ reason: describeError(error?.cause ?? error) }, 'could not sweep expired rows'),
    )
  })
  return {
    ...job,
    stop() {
      stopping.abort()
      return job.stop()
    },
  }
}
