import type { AuthMethodType } from '../../../shared/method-types.js'

interface EventUser {
  userId: number
  /** For an imported user. */
  externalId?: string
}

interface EventMethod {
  id: string
  type: AuthMethodType
  /** Null once the account has been deleted or merged into another. */
  identifier: string | null
}

/** What a listener is told. `id` is the same at every attempt, and `timestamp` is when it happened, in ISO 8601. */
export type AccountEvent = { id: string; timestamp: string } & (
  | { type: 'user.created' | 'method.linked' | 'method.unlinked'; data: EventUser & { method: EventMethod } }
  | { type: 'user.disabled' | 'user.enabled' | 'user.deleted'; data: EventUser }
  | { type: 'user.merged'; data: EventUser & { fromUserId: number; fromExternalId?: string } }
)

/** What the code that changes an account says of the change. */
export type AccountChange = { userId: number } & (
  | { type: 'user.created' | 'method.linked' | 'method.unlinked'; method: EventMethod }
  | { type: 'user.disabled' | 'user.enabled' | 'user.deleted' }
  | { type: 'user.merged'; fromUserId: number }
)

/** An app's listener. If it throws, or `signal` aborts first, it is called again later with the same event. */
export type OnEvent = (event: AccountEvent, options: { signal: AbortSignal }) => unknown
