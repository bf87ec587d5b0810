import type { Uses } from '../../core/parts.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import type { Caller } from '../../platform/http/caller.js'
import type { RequestHead } from '../../platform/http/messages.js'
import { type FoundSession, toAuthSession } from '../auth-session.js'
import { isInCookieMode, withCookies } from '../http/session-cookies.js'
import type { AppSchema } from './app-schema.js'
import type { SetCookie } from './cookie-mode.js'
import { toGraphQLError } from './errors.js'

/** Spread this into an app's own GraphQL context. */
export interface AuthContext {
  siwegate: {
    /** Null without a valid token. An outage throws a GraphQL error. */
    session(): Promise<FoundSession | null>
  }
}

export type SessionParts = CallerParts & Uses<'settings' | 'events' | 'roles'>

export interface ScopedRequest {
  caller: Caller
  setCookie?: SetCookie
  /** The app's own, if siwegate is merged into one. */
  schema?: AppSchema
}

export class RequestScope {
  readonly #parts: SessionParts
  readonly #request: ScopedRequest

  /** GraphQL reads cookies only for a client that asks for them, in a header that a form cannot send. */
  constructor(parts: SessionParts, head: RequestHead, request: ScopedRequest) {
    this.#parts = parts
    this.#request = isInCookieMode(head)
      ? { ...request, caller: withCookies(request.caller, head, parts.settings) }
      : request
  }

  /** The request is private so that an app which logs its context does not log the token. */
  static requestOf(context: Partial<AuthContext> | undefined): ScopedRequest {
    if (context?.siwegate instanceof RequestScope) return context.siwegate.#request
    throw new TypeError("siwegate's resolvers and @auth need auth.context(request) in the GraphQL context")
  }

  session(): Promise<FoundSession | null> {
    const { caller, schema } = this.#request
    return toAuthSession(this.#parts, caller, whoIsCalling(this.#parts, caller)).catch((error) =>
      Promise.reject(toGraphQLError(error, schema)),
    )
  }
}
