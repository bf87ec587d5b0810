import { accountOperations } from './account-operations.js'
import { type CookieAnswers, type CookieAuthClient, connectWithCookies } from './cookie/cookie-client.js'
import { extraOperations } from './extra-operations.js'
import type { AuthClientOptions } from './graphql-request.js'
import { type Operations, sessionOperations, type TokenAnswers } from './operations.js'
import { sendAsBearer, usesCookies } from './session-mode.js'
import { solanaOperations } from './solana/solana-operations.js'

/** One method per field of the API. Every failure is thrown as an `AuthClientError`. */
export interface AuthClient extends Operations<[token: string], [], TokenAnswers> {}

export function createAuthClient(options: AuthClientOptions & { session: 'cookie' }): CookieAuthClient
export function createAuthClient(options?: AuthClientOptions & { session?: 'bearer' }): AuthClient
export function createAuthClient(
  options: AuthClientOptions & { session?: string } = {},
): AuthClient | CookieAuthClient {
  return usesCookies(options.session) ? createCookieClient(options) : createBearerClient(options)
}

function createBearerClient(options: AuthClientOptions): AuthClient {
  const send = sendAsBearer(options)
  return {
    ...sessionOperations(send),
    ...extraOperations(send),
    ...accountOperations(send),
    ...solanaOperations(send),
  }
}

function createCookieClient(options: AuthClientOptions): CookieAuthClient {
  const { api, send } = connectWithCookies(options)
  return {
    ...api,
    ...extraOperations<CookieAnswers>(send),
    ...accountOperations<CookieAnswers>(send),
    ...solanaOperations<CookieAnswers>(send),
  }
}
