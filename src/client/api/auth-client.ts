import { type CookieAuthClient, connectWithCookies } from './cookie-client.js'
import { type AuthClientOptions, sendAsBearer } from './graphql-request.js'
import { type Operations, operations, type TokenAnswers } from './operations.js'

/** One method per field of the API. Every failure is thrown as an `AuthClientError`. */
export interface AuthClient extends Operations<[token: string], [], TokenAnswers> {}

export function createAuthClient(options: AuthClientOptions & { session: 'cookie' }): CookieAuthClient
export function createAuthClient(options?: AuthClientOptions & { session?: 'bearer' }): AuthClient
export function createAuthClient(
  options: AuthClientOptions & { session?: string } = {},
): AuthClient | CookieAuthClient {
  return usesCookies(options.session) ? connectWithCookies(options).api : operations(sendAsBearer(options))
}

/** A misspelt mode would otherwise put the token where script can read it. */
export function usesCookies(session = 'bearer'): boolean {
  if (session === 'bearer' || session === 'cookie') return session === 'cookie'
  throw new TypeError(`session must be "bearer" or "cookie", not ${JSON.stringify(session)}.`)
}
