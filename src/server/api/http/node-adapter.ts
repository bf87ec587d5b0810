import type { IncomingMessage, ServerResponse } from 'node:http'
import { AuthError } from '../../../shared/errors.js'
import type { HttpRequest, HttpResponse } from '../../platform/http/messages.js'
import { readBody, reuseBody } from './body.js'

/** Express and Connect add these. */
type MountedMessage = IncomingMessage & { originalUrl?: string; body?: unknown }

export function fromNodeRequest(message: MountedMessage): HttpRequest {
  return {
    method: message.method ?? 'GET',
    url: message.originalUrl ?? message.url ?? '/',
    peerAddress: message.socket.remoteAddress,
    header: (name) => message.headers[name]?.toString(),
    readBody: async () =>
      message.readableEnded ? parsedBodyOf(message) : readBody(message, message.headers['content-length']),
  }
}

function parsedBodyOf({ body, headers, readableDidRead }: MountedMessage): string | HttpResponse {
  if (body !== undefined || !readableDidRead) return reuseBody(body, headers['content-type'])
  const advice =
    "The app read the request's body before auth.handler got it. Call auth.handler before the body is parsed (in Fastify, from an onRequest hook), or put the parsed body in the Node request's `body`."
  throw new AuthError('INTERNAL_ERROR', advice, { cause: new Error(advice) })
}

/** The path that a framework has mounted the handler under, and taken off `url`. */
export function mountPathOf({ originalUrl, url = '/' }: MountedMessage): string {
  if (!originalUrl) return ''
  const pathOf = (text: string): string => text.split('?', 1)[0]?.replace(/\/$/, '') ?? ''
  const [whole, rest] = [pathOf(originalUrl), pathOf(url)]
  return whole.endsWith(rest) ? whole.slice(0, whole.length - rest.length) : ''
}

export function sendNodeResponse(
  target: ServerResponse,
  { status, headers, cookies, body }: HttpResponse,
): void {
  // A middleware, such as a timeout, may have answered meanwhile.
  if (target.headersSent) return
  if (status !== 204) headers['content-length'] = String(Buffer.byteLength(body))
  // Appended, because a middleware may have set cookies of the app's own.
  if (cookies) target.appendHeader('set-cookie', cookies)
  target.writeHead(status, headers).end(body)
}
