import { type CookieMode, connectWithCookies, usesCookies } from './api/cookie-client.js'
import { type Calls, callsTo, type OwnMode } from './api/fields.js'
import { type AuthClientOptions, sendAsBearer } from './api/graphql-request.js'
import { FIELDS } from './api/operations.js'
import { METHOD_FIELDS } from './methods/index.js'

const ALL_FIELDS = { ...FIELDS, ...METHOD_FIELDS }

type BearerMode = Omit<OwnMode, 'user' | 'renewing'> & { user: [token: string]; renewing: [] }

/** One method per field of the API. Every failure is thrown as an `AuthClientError`. */
export interface AuthClient extends Calls<typeof ALL_FIELDS, BearerMode> {}

/**
 * The API in cookie mode. Where `AuthClient` takes a token, this takes an optional session id: the call
 * then fails unless the cookies are that session's. A sign-in that names a session is a fresh proof for it.
 */
export type CookieAuthClient = Calls<typeof ALL_FIELDS, CookieMode>

export function createAuthClient(options: AuthClientOptions & { session: 'cookie' }): CookieAuthClient
export function createAuthClient(options?: AuthClientOptions & { session?: 'bearer' }): AuthClient
export function createAuthClient(options: AuthClientOptions & { session?: string } = {}): object {
  if (!usesCookies(options.session)) return callsTo(ALL_FIELDS, sendAsBearer(options))
  const { api, send } = connectWithCookies(options)
  return { ...callsTo(ALL_FIELDS, send), ...api }
}
