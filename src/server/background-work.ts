import type { OnEvent } from './core/deliveries/account-event.js'
import type { Parts } from './core/parts.js'
import { followCommandLog } from './core/upkeep/command-log.js'
import { startHousekeeping } from './core/upkeep/housekeeping.js'
import type { ServerSettings } from './load-settings.js'
import { type Job, LONGEST_CATCH_UP_MS } from './platform/background/job.js'
import { waitAtMost } from './platform/chains/wait-at-most.js'

/** All that a server does outside its requests, as one job. */
export async function startBackgroundWork(
  parts: Parts,
  settings: ServerSettings,
  onEvent: OnEvent | undefined,
): Promise<Job> {
  const senders =
    settings.webhook || onEvent
      ? await (await import('./features/webhooks/start-senders.js')).startSenders(parts, settings, onEvent)
      : []
  const jobs = [...senders, startHousekeeping(parts), followCommandLog(parts)]
  let stopped = false

  return {
    async catchUp(mayHaveWritten) {
      if (stopped) return
      const work = [...jobs.map((job) => job.catchUp(mayHaveWritten)), parts.looseEnds.tied()]
      await waitAtMost(Promise.all(work), LONGEST_CATCH_UP_MS)
    },
    stop() {
      stopped = true
      return Promise.all(jobs.map((job) => job.stop()))
    },
  }
}
