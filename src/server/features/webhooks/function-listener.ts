import type { AccountEvent, OnEvent } from '../../core/deliveries/account-event.js'
import { describeError } from '../../platform/observability/logger.js'
import type { Answer, Listener } from './listener.js'

export function functionListener(onEvent: OnEvent): Listener {
  async function call(event: AccountEvent, signal: AbortSignal): Promise<Answer> {
    try {
      await onEvent(event, { signal })
      return { delivered: true, result: 'returned' }
    } catch (error) {
      return { delivered: false, result: 'threw', reason: describeError(error) }
    }
  }

  return {
    name: 'function',
    tell(event) {
      const ending = new AbortController()
      return { answer: call(event, ending.signal), abort: () => ending.abort() }
    },
  }
}
