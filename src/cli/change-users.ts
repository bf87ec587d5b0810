import { countPending } from '../server/core/deliveries/listeners.js'
import { createOutbox } from '../server/core/deliveries/outbox.js'
import type { Uses } from '../server/core/parts.js'
import { sendOnce } from '../server/features/webhooks/send-once.js'
import type { WebhookTarget } from '../server/features/webhooks/settings.js'
import type { Db } from '../server/platform/db/tables.js'
import { createLogger, describeError } from '../server/platform/observability/logger.js'
import type { Invocation } from './command.js'
import { withExistingDatabase } from './database.js'
import { counted } from './format.js'
import type { Output } from './output.js'
import { loadCommandSettings } from './settings.js'

/** Runs a change that may cause account events. */
export async function changeUsers<T>(
  { shell, output }: Pick<Invocation, 'shell' | 'output'>,
  change: (parts: Uses<'db' | 'clock' | 'outbox'>) => Promise<T>,
): Promise<T> {
  const { database, webhook } = await loadCommandSettings(shell)
  const outbox = createOutbox(Date.now)
  let announced = false
  outbox.subscribe(() => {
    announced = true
  })
  return withExistingDatabase(database, async (db) => {
    const result = await change({ db, clock: Date.now, outbox })
    // A server watches a SQLite file all the time, but an idle one may be set to leave PostgreSQL alone.
    if (announced && database.dialect === 'postgres') await handOver(db, webhook, output)
    return result
  })
}

/** The change is committed by now, so nothing here fails the command. */
async function handOver(db: Db, webhook: WebhookTarget | undefined, output: Output): Promise<void> {
  const later =
    'A running server takes them over within seconds, or while it is idle within WEBHOOK_POLL_SECONDS.'
  try {
    if (webhook) await sendOnce({ db, logger: createLogger('silent'), clock: Date.now }, webhook)
    const pendingEvents = (await countPending(db, 'webhook')) + (await countPending(db, 'function'))
    if (pendingEvents > 0)
      output.note({ pendingEvents }, `Pending: ${counted(pendingEvents, 'event')}. ${later}`)
  } catch (error) {
    const warning = `The events are stored, but could not be sent from here: ${describeError(error)} ${later}`
    output.note({ warning }, warning)
  }
}
