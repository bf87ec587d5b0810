import type { Uses } from '../../core/parts.js'
import { postWithNode } from './post.js'
import { readWait } from './queue.js'
import { createSender } from './sender.js'
import type { WebhookTarget } from './settings.js'
import { webhookListener } from './webhook-listener.js'

const PATIENCE_MS = 5000
/** Shorter than the patience, so that an attempt which was cut short is not made again. */
const NEW_ROUNDS_FOR_MS = 4000

/** Sends the webhooks that are due for a few seconds, for a process that is about to end. */
export async function sendOnce(parts: Uses<'db' | 'logger' | 'clock'>, target: WebhookTarget): Promise<void> {
  const listener = webhookListener(parts, target, postWithNode)
  const sender = createSender(parts, listener)
  const lastRoundAt = performance.now() + NEW_ROUNDS_FOR_MS
  const isMoreDue = async (): Promise<boolean> => ((await readWait(parts.db, listener.name)) ?? 1) <= 0
  do {
    await sender.advance()
    await sender.finish(PATIENCE_MS)
  } while (!sender.isFailing() && performance.now() < lastRoundAt && (await isMoreDue()))
}
