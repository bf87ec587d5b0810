import { toEvent } from '../../core/deliveries/stored-event.js'
import type { Uses } from '../../core/parts.js'
import { backoffMs } from './backoff.js'
import type { Answer, Listener } from './listener.js'
import type { Outcome } from './outcomes.js'
import type { Claimed } from './queue.js'

const TIMEOUT_MS = 15_000
const TIMED_OUT: Answer = { delivered: false, result: `no answer in ${TIMEOUT_MS / 1000} s` }

export interface Attempt {
  /** Never rejects. */
  outcome: Promise<Outcome>
  /** Ends it now, and leaves the delivery for the next sender. */
  interrupt(): void
}

export function attempt(parts: Uses<'logger' | 'metrics'>, listener: Listener, delivery: Claimed): Attempt {
  const { answer: told, abort } = listener.tell(toEvent(delivery))
  let end: (answer?: Answer) => void = () => {}
  // Settled here and not by the abort, which an app's function may ignore.
  const answered = new Promise<Answer | undefined>((resolve) => {
    end = resolve
  })
  function cutShort(answer?: Answer): void {
    end(answer)
    abort()
  }
  const timer = setTimeout(cutShort, TIMEOUT_MS, TIMED_OUT)
  void told.then(end)

  const outcome = answered.then((answer): Outcome => {
    clearTimeout(timer)
    return answer ? conclude(parts, delivery, answer) : { delivery, kind: 'interrupted' }
  })
  return { outcome, interrupt: () => cutShort() }
}

function conclude(
  { logger, metrics }: Uses<'logger' | 'metrics'>,
  delivery: Claimed,
  { delivered, result, reason, retryAfterMs }: Answer,
): Outcome {
  const { listener, event_id: eventId, type, user_id: userId, attempts } = delivery
  const waitMs = delivered ? undefined : backoffMs(attempts, retryAfterMs)
  const failure = waitMs === undefined ? 'failed' : 'postponed'
  const kind = delivered ? 'delivered' : failure

  const line = { event: 'delivery', listener, eventId, type, userId, attempts, result, reason }
  if (kind === 'delivered') logger.debug(line, 'delivered an event')
  else if (kind === 'postponed') logger.warn(line, 'could not deliver an event, and will try again')
  else logger.error(line, 'gave up on an event: `siwegate webhooks retry` sends it again')
  metrics?.countDeliveries(listener, kind, 1)
  return { delivery, kind, result, waitMs }
}
