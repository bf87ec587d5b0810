import { forgetListener } from '../../server/core/deliveries/listeners.js'
import { quote } from '../../shared/quote.js'
import type { Change, Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { CommandError } from '../failure.js'
import { counted } from '../format.js'
import { loadCommandSettings } from '../settings.js'

export async function turnListenerOff({
  argument: listener = '',
  shell,
  output,
}: Invocation): Promise<Change> {
  if (listener !== 'webhook' && listener !== 'function') {
    throw new CommandError('USAGE', `${quote(listener)} is not a listener. Name webhook or function.`)
  }
  const { database, webhook } = await loadCommandSettings(shell)
  if (webhook && listener === 'webhook') {
    throw new CommandError('CONFLICT', 'WEBHOOK_URL is still set. Remove it and restart the servers first.')
  }
  const discarded = await withExistingDatabase(database, (db) => forgetListener(db, listener))
  await output.result(
    { listener, discarded },
    `Events are no longer stored for the ${listener}. Discarded ${counted(discarded, 'pending event')}.`,
  )
  return { listener, discarded }
}
