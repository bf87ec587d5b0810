import { AuthError } from '../../../shared/errors.js'
import type { HttpRequest } from '../../platform/http/messages.js'

/** After the role, if there is one: nothing, a slash, or "/-" and the visitor's own path, which Envoy appends. */
const AFTER_ROUTE = /^(?:\/(?!-(?:\/|$))(?<role>[^/]+)(?:\/$)?)?(?:\/-(?<appended>\/.*|))?$/s

/** The role that a proxy asks for. `rest` follows /auth/check or /auth/gate. Throws NOT_FOUND. */
export function roleAskedFor(rest: string): string | undefined {
  const parts = AFTER_ROUTE.exec(rest)?.groups
  if (parts) return parts.role?.replace(/%3a/gi, ':')
  // Such as a slash with no role, from a variable that is not set, which must not let in everyone who is signed in.
  throw new AuthError(
    'NOT_FOUND',
    'The check\'s path must end in "check" or "gate", or in one role after it.',
  )
}

/** The URL that the visitor wanted. Not trusted here: the page goes there only if it is on an allowed origin. */
export function wantedUrl({ header, url }: HttpRequest, rest: string): string | undefined {
  const first = (name: string): string | undefined => header(name)?.split(',')[0]?.trim()
  const appended = AFTER_ROUTE.exec(rest)?.groups?.appended
  const [host, uri] =
    appended === undefined
      ? [first('x-forwarded-host'), header('x-forwarded-uri')]
      : [header('host'), (appended || '/') + url.replace(/^[^?]*/, '')]
  const scheme = first('x-forwarded-proto')
  const wanted = scheme && host ? `${scheme}://${host}${uri?.startsWith('/') ? uri : '/'}` : undefined
  // ingress-nginx sends it whole.
  const written = (uri === undefined && header('x-original-url')) || wanted
  // Node reads a header as Latin-1, and a proxy passes on a URL's bytes as they came.
  return written && Buffer.from(written, 'latin1').toString()
}
