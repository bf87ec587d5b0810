import type { Caller } from '../../platform/http/caller.js'
import type { Session } from '../sessions/session.js'
import type { IssuedToken } from '../sessions/token-issuer.js'

export interface Call<Args = unknown> {
  caller: Caller
  args: Args
}

export interface SignedInCall<Args = unknown> extends Call<Args> {
  session: Session
}

/** What became of the caller's own session. */
export type SessionChange = IssuedToken | 'ended' | 'unchanged'

interface Policy {
  /** Uses a minute from one address. */
  perMinute: number | 'unlimited'
  /**
   * Set if the field has `success`, and so carries an expected failure itself. The operation then returns the
   * field's other values (`outcome`) or a `SessionChange` (`session`).
   */
  gives?: 'outcome' | 'session'
}

/** A root field of the API. Each declares the arguments that the schema gives it. */
export type Operation =
  | (Policy & { run(call: Call<never>): Promise<unknown> | unknown })
  | (Policy & { runSignedIn(call: SignedInCall<never>): Promise<unknown> })
