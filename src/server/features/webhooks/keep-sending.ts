import { countPending, registerListener } from '../../core/deliveries/listeners.js'
import type { Uses } from '../../core/parts.js'
import { hasPassed, type Job, LONGEST_CATCH_UP_MS } from '../../platform/background/job.js'
import { waitAtMost } from '../../platform/chains/wait-at-most.js'
import { isPostgres } from '../../platform/db/dialect.js'
import { describeError } from '../../platform/observability/logger.js'
import { createAlarm } from './alarm.js'
import type { Listener } from './listener.js'
import { readWait } from './queue.js'
import { createSender } from './sender.js'
import type { WebhookSettings } from './settings.js'

const SECOND_MS = 1000
/** Lets the announced transaction commit, and a burst of events or of answers share one commit. */
const GATHER_MS = 25
const IN_USE_FOR_MS = 60_000
const IDLE_POSTGRES_SECONDS = 5
const AFTER_AN_ERROR_MS = 5000
const GRACE_MS = 2000
/** The metric is counted anew each second, and a second later for each this many, which take time to count. */
const COUNTED_A_SECOND = 10_000

export type SendingParts = Uses<'db' | 'logger' | 'metrics' | 'outbox' | 'activity'>

/**
 * Sends a listener's events until it is stopped. Other processes' events are found by
 * looking, which WEBHOOK_POLL_SECONDS can make so rare on an idle server that a database which scales to zero can sleep.
 */
export function keepSending(
  parts: SendingParts,
  { eventBacklog, eventPollSeconds }: WebhookSettings,
  listener: Listener,
): Job {
  const { db, logger, metrics, outbox, activity } = parts
  const { name } = listener
  const idleMs = (eventPollSeconds ?? (isPostgres(db) ? IDLE_POSTGRES_SECONDS : 1)) * 1000
  const alarm = createAlarm()
  // A listener that is down gets one round a second, so that failing fast takes no time from sign-ins.
  const soonest = (ms: number): number => (sender.isFailing() ? Math.max(ms, SECOND_MS) : ms)
  const sender = createSender(parts, listener, (stillUnderWay) =>
    alarm.ringWithin(soonest(stillUnderWay > 0 ? GATHER_MS : 0)),
  )
  let usedAt = performance.now()
  let activitySeen = activity()
  let countAt = 0
  let stopping = false
  /** Set while the last look has left nothing to do. */
  let resting: { since: number; forMs: number } | undefined
  const awaitingRest = new Set<() => void>()

  function noteUse(lookWithinMs: number): void {
    usedAt = performance.now()
    alarm.ringWithin(soonest(lookWithinMs))
  }

  /** Gives the time until there is more to do, or 0 if it found something. It only reads when there is nothing. */
  async function look(): Promise<number> {
    const dueIn = sender.hasOutcomes() ? 0 : await readWait(db, name)
    if (dueIn === undefined) {
      await registerListener(db, name, eventBacklog)
      logger.warn(
        { event: 'delivery', listener: name },
        'turned a listener on again, which this server still has',
      )
      return SECOND_MS
    }
    if (dueIn > 0) return dueIn
    usedAt = performance.now()
    await sender.advance()
    return 0
  }

  async function measure(): Promise<void> {
    if (!metrics || performance.now() < countAt) return
    const pending = await countPending(db, name)
    metrics.setBacklog(name, pending)
    countAt = performance.now() + SECOND_MS * (1 + pending / COUNTED_A_SECOND)
  }

  function warn(error: unknown): void {
    const reason = describeError(Object(error).cause ?? error)
    logger.warn({ event: 'delivery', listener: name, reason }, 'could not read or store deliveries')
  }

  async function run(): Promise<void> {
    while (!stopping) {
      // Whoever asks during this look may have committed too late for it.
      const askedInTime = [...awaitingRest]
      let [waitMs, isDone] = [AFTER_AN_ERROR_MS, true]
      resting = undefined
      try {
        const dueIn = await look()
        isDone = dueIn > 0 && sender.isIdle()
        await measure()
        const nextLookMs = dueIn || (sender.hasRoom() ? GATHER_MS : SECOND_MS)
        waitMs = soonest(
          Math.min(nextLookMs, performance.now() - usedAt < IN_USE_FOR_MS ? SECOND_MS : idleMs),
        )
      } catch (error) {
        warn(error)
      }
      if (isDone) {
        resting = { since: Date.now(), forMs: waitMs }
        for (const resolve of askedInTime) resolve()
      }
      await alarm.wait(waitMs)
    }
    // The last requests' events go out too: the replicas that stay may be idle.
    await look().catch(warn)
    await sender.finish(GRACE_MS).catch(warn)
    for (const resolve of awaitingRest) resolve()
  }

  /** A sender with a backlog may not rest for hours, and must not keep every request that came meanwhile. */
  async function awaitRest(): Promise<void> {
    let wake = (): void => {}
    const rested = new Promise<void>((resolve) => {
      wake = resolve
    })
    awaitingRest.add(wake)
    await waitAtMost(rested, LONGEST_CATCH_UP_MS)
    awaitingRest.delete(wake)
  }

  outbox.subscribe(() => noteUse(GATHER_MS))
  const watch = setInterval(() => {
    if (activity() !== activitySeen) noteUse(SECOND_MS)
    activitySeen = activity()
  }, SECOND_MS).unref()
  const running = run()

  return {
    async catchUp(mayHaveWritten) {
      const longestRestMs = activity() === activitySeen ? Number.POSITIVE_INFINITY : SECOND_MS
      if (resting && !mayHaveWritten && !hasPassed(Math.min(resting.forMs, longestRestMs), resting.since))
        return
      alarm.ringWithin(soonest(GATHER_MS))
      await awaitRest()
    },
    stop() {
      stopping = true
      clearInterval(watch)
      alarm.ringWithin(0)
      return running
    },
  }
}
