import { AuthError, type ErrorCode } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Caller } from '../http/caller.js'
import { describeError, type Logger } from './logger.js'
import type { Metrics } from './metrics.js'

type EventName =
  | 'sign_in'
  | 'refusal'
  | 'failure'
  | 'link'
  | 'unlink'
  | 'refresh'
  | 'revocation'
  | 'account_deleted'
  | 'account_merged'
  | 'wallet_reclaimed'
  | 'admin_change'

/** There is no field for a token, code, signature or message, so none can reach the log. */
export interface EventFields {
  operation?: string
  userId?: number
  fromUserId?: number
  sessionId?: string
  method?: AuthMethodType
  methodId?: string
  newUser?: boolean
  /** Who made an admin's change: their user id, or the key. */
  by?: number | 'api key'
  /** The admin overrode the guards. */
  forced?: boolean
  sessionsEnded?: number
  methodsHeld?: number
  deliveryId?: number
  code?: ErrorCode
  reason?: string
  stack?: string
}

const OUR_FAULTS: ReadonlySet<ErrorCode> = new Set([
  'SERVICE_UNAVAILABLE',
  'RPC_UNAVAILABLE',
  'MAIL_UNAVAILABLE',
  'INTERNAL_ERROR',
])

/** Logged as a refusal, although its code usually stands for an outage. */
export class CallersFault extends AuthError {}

/** Writes what happens to the log, and counts it in the metrics. */
export interface Events {
  record(caller: Caller, event: EventName, fields: EventFields): void
  /** Logs whatever was thrown and returns what the caller may be told of it. `userId` is the caller's. */
  recordError(caller: Caller, operation: string, thrown: unknown, userId?: number): AuthError
}

export function createEvents(logger: Logger, metrics: Metrics | undefined): Events {
  function record(caller: Caller, event: EventName, fields: EventFields): void {
    const line = { event, requestId: caller.requestId, ip: caller.ip, ...fields }
    logger[event === 'failure' ? 'error' : 'info'](line, event.replace('_', ' '))
    metrics?.countEvent(event, fields.method ?? '', fields.code ?? '')
  }

  function recordError(caller: Caller, operation: string, thrown: unknown, userId?: number): AuthError {
    const expected = thrown instanceof AuthError
    const error = expected
      ? thrown
      : new AuthError('INTERNAL_ERROR', `Something went wrong on the server (request ${caller.requestId}).`, {
          cause: thrown,
        })
    record(caller, OUR_FAULTS.has(error.code) && !(error instanceof CallersFault) ? 'failure' : 'refusal', {
      operation,
      userId,
      code: error.code,
      // The message is left out: it can quote what the caller sent.
      reason: error.cause === undefined ? undefined : describeError(error.cause),
      stack: !expected && thrown instanceof Error ? thrown.stack : undefined,
    })
    return error
  }

  return { record, recordError }
}
