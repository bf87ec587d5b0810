import type { IssuedToken } from './api/api-types.js'
import { type CookieAnswers, connectWithCookies, usesCookies } from './api/cookie-client.js'
import { type AuthClientOptions, sendAsBearer } from './api/graphql-request.js'
import { type Operations, operations, type TokenAnswers } from './api/operations.js'
import { type MethodFields, methodFields } from './methods/index.js'

type InputOf<Name extends keyof MethodFields> = Parameters<MethodFields[Name]>[0]

/** The fields that the ways in bring, with one mode's callers and answers. */
type WaysIn<Caller extends unknown[], Renewing extends unknown[], Issued> = {
  [Name in keyof MethodFields]: Name extends `authenticate${string}`
    ? (proof: InputOf<Name>, ...renewing: Renewing) => Promise<Issued>
    : Name extends `link${string}`
      ? (proof: InputOf<Name>, ...caller: Caller) => Promise<Issued>
      : MethodFields[Name]
}

/** One method per field of the API. Every failure is thrown as an `AuthClientError`. */
export interface AuthClient
  extends Operations<[token: string], [], TokenAnswers>,
    WaysIn<[token: string], [], IssuedToken> {}

/**
 * The API in cookie mode. Where `AuthClient` takes a token, this takes an optional session id: the call
 * then fails unless the cookies are that session's. A sign-in that names a session is a fresh proof for it.
 */
export interface CookieAuthClient
  extends Operations<[sessionId?: string], [sessionId?: string], CookieAnswers>,
    WaysIn<[sessionId?: string], [sessionId?: string], CookieAnswers['issued']> {}

export function createAuthClient(options: AuthClientOptions & { session: 'cookie' }): CookieAuthClient
export function createAuthClient(options?: AuthClientOptions & { session?: 'bearer' }): AuthClient
export function createAuthClient(options: AuthClientOptions & { session?: string } = {}): object {
  const cookies = usesCookies(options.session) ? connectWithCookies(options) : undefined
  const send = cookies?.send ?? sendAsBearer(options)
  return { ...(cookies?.api ?? operations(send)), ...methodFields(send) }
}
