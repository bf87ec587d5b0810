import type { AccountEvent } from '../../core/deliveries/account-event.js'
import type { ListenerName } from '../../platform/db/tables.js'

export interface Answer {
  delivered: boolean
  /** Stored, so it holds no text of the receiver's. */
  result: string
  /** For the log only. */
  reason?: string
  retryAfterMs?: number
}

export interface Listener {
  name: ListenerName
  /** The answer never rejects. */
  tell(event: AccountEvent): { answer: Promise<Answer>; abort(): void }
}
