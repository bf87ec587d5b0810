import { AuthError } from '../../../shared/errors.js'
import type { Caller } from './caller.js'

/** A request, whether it came through node:http or as a Fetch Request. */
export interface HttpRequest {
  method: string
  /** Path and query. */
  url: string
  peerAddress?: string
  /** `name` is in lower case. */
  header(name: string): string | undefined
  /** The text, or the response that refuses it. */
  readBody(): Promise<string | HttpResponse>
}

/** All that tells who is asking. */
export type RequestHead = Pick<HttpRequest, 'header' | 'peerAddress'>

export interface HttpResponse {
  status: number
  headers: Record<string, string>
  /** Each is the value of one Set-Cookie header. */
  cookies?: string[]
  body: string | Uint8Array<ArrayBuffer>
  /** Why the request was refused, for the log. */
  error?: AuthError
  /** Who was refused, for the log. */
  userId?: number
}

/** Gives undefined if the path turns out not to be one of ours. */
export type Route = (
  request: HttpRequest,
  caller: Caller,
  mountPath: string,
) => Promise<HttpResponse | undefined> | HttpResponse

/** A route with the requests that it takes. GET includes HEAD, and a path that ends in "/*" all below it. */
export type ListedRoute = readonly [method: 'GET' | 'POST' | 'ANY', path: string, route: Route]

export function jsonResponse(status: number, value: unknown, headers?: Record<string, string>): HttpResponse {
  return {
    status,
    headers: { ...headers, 'content-type': 'application/json; charset=utf-8' },
    body: JSON.stringify(value),
  }
}

/** In GraphQL's shape on every route, so that a client reads all errors one way. */
export function errorResponse(
  status: number,
  error: AuthError,
  headers?: Record<string, string>,
): HttpResponse {
  const errors = [{ message: error.message, extensions: { code: error.code, ...error.details } }]
  return { ...jsonResponse(status, { errors }, headers), error }
}

/** For a request that is malformed. */
export function refusal(status: number, message: string, headers?: Record<string, string>): HttpResponse {
  return errorResponse(status, new AuthError('INVALID_INPUT', message), headers)
}

export function isForm(contentType = ''): boolean {
  return /^application\/x-www-form-urlencoded\s*(?:;|$)/i.test(contentType)
}

export function queryOf(url: string): URLSearchParams {
  return new URLSearchParams(url.replace(/^[^?]*/, ''))
}
