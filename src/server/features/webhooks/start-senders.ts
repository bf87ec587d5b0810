import type { OnEvent } from '../../core/deliveries/account-event.js'
import { registerListener } from '../../core/deliveries/listeners.js'
import type { Uses } from '../../core/parts.js'
import type { Job } from '../../platform/background/job.js'
import { SetupError } from '../../platform/config/setup-error.js'
import { functionListener } from './function-listener.js'
import { keepSending, type SendingParts } from './keep-sending.js'
import type { Listener } from './listener.js'
import { postWithFetch, postWithNode } from './post.js'
import type { WebhookSettings } from './settings.js'
import { webhookListener } from './webhook-listener.js'

/** Once this resolves, every process stores events for these listeners. */
export async function startSenders(
  parts: SendingParts & Uses<'fetch' | 'clock'>,
  settings: WebhookSettings & { embedded: boolean },
  onEvent: OnEvent | undefined,
): Promise<Job[]> {
  if (onEvent && typeof onEvent !== 'function') throw new SetupError('onEvent must be a function.')
  const listeners: Listener[] = []
  const post = settings.embedded ? postWithFetch(parts.fetch) : postWithNode
  if (settings.webhook) listeners.push(webhookListener(parts, settings.webhook, post))
  if (onEvent) listeners.push(functionListener(onEvent))

  for (const { name } of listeners) await registerListener(parts.db, name, settings.eventBacklog)
  return listeners.map((listener) => keepSending(parts, settings, listener))
}
