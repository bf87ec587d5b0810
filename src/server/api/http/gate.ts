import { AuthError } from '../../../shared/errors.js'
import { describeNeeds, NOBODY_HAS_ACCESS } from '../../core/describe-needs.js'
import type { Uses } from '../../core/parts.js'
import { findRole, hasRole, roleRequired } from '../../core/roles.js'
import { asAtRefresh, forAWhile } from '../../core/sessions/may-go-on.js'
import type { RecheckParts } from '../../core/sessions/recheck.js'
import type { Session } from '../../core/sessions/session.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import type { OpenMethod } from '../../core/sign-in-method.js'
import type { Caller } from '../../platform/http/caller.js'
import { messagePage } from '../../platform/http/message-page.js'
import {
  errorResponse,
  type HttpRequest,
  type HttpResponse,
  type Route,
} from '../../platform/http/messages.js'
import { withCookies } from './session-cookies.js'

const PATH = /^\/auth\/(check|gate)(?:\/([^/]+))?$/
const STATUSES: Partial<Record<AuthError['code'], number>> = {
  UNAUTHORIZED: 401,
  ROLE_REQUIRED: 403,
  NOT_FOUND: 404,
  RPC_UNAVAILABLE: 503,
  RPC_NOT_CONFIGURED: 503,
  SERVICE_UNAVAILABLE: 503,
}

export type GateParts = CallerParts & RecheckParts & Uses<'settings' | 'roles'>

/** Finds the routes that a reverse proxy asks before it lets a request through. They answer to any method. */
export function createGate(
  parts: GateParts,
  methods: readonly OpenMethod[],
): (path: string) => Route | undefined {
  const { settings, roles } = parts
  if (!settings.cookies && !roles) return () => undefined
  const mayGoOn = forAWhile(parts, asAtRefresh(parts, methods))

  /** The app behind the proxy may have Bearer tokens of its own, so a stranger's does not hide the cookie. */
  async function findSession(request: HttpRequest, caller: Caller): Promise<Session | undefined> {
    return (
      (await whoIsCalling(parts, caller)) ??
      whoIsCalling(parts, withCookies(caller, request, settings), { mayGoOn })
    )
  }

  async function admit(request: HttpRequest, caller: Caller, role?: string): Promise<HttpResponse> {
    // First, so that a mistake in the proxy's configuration shows before anyone has signed in.
    if (role) findRole(roles, role)
    const session = await findSession(request, caller)
    if (!session) throw new AuthError('UNAUTHORIZED', 'Sign in first.')
    const standing = (await roles?.atGate(session, role)) ?? { granted: [], unknown: [] }
    if (role && !hasRole(standing, role)) throw roleRequired(findRole(roles, role), role)
    // nginx asks a second time, for a page to show, and would take a yes for the app's own answer.
    if (request.header('siwegate-refused'))
      throw new AuthError('SERVICE_UNAVAILABLE', 'The check was interrupted. Try again.')
    // Each always: for one that is missing, a proxy may pass on the visitor's own.
    const headers = {
      'x-auth-user': String(session.userId),
      'x-auth-wallet': session.web3Wallet ?? '',
      ...(settings.solana && { 'x-auth-solana-wallet': session.solanaWallet ?? '' }),
      'x-auth-roles': standing.granted.join(','),
    }
    return { status: 200, headers, body: '' }
  }

  return (path) => {
    const [, kind, written] = PATH.exec(path) ?? []
    if (!kind) return undefined
    const role = written?.replace(/%3a/gi, ':')
    return async (request, caller) => {
      try {
        return await admit(request, caller, role)
      } catch (error) {
        const status = error instanceof AuthError && STATUSES[error.code]
        if (!status) throw error
        if (kind === 'gate') return { ...forVisitor(parts, request, role, status, error), error }
        return errorResponse(status, error, status === 401 ? { 'www-authenticate': 'Bearer' } : undefined)
      }
    }
  }
}

/** The proxy shows this answer in place of the app's, on the app's host. */
function forVisitor(
  { settings, roles }: Uses<'settings' | 'roles'>,
  request: HttpRequest,
  role: string | undefined,
  status: number,
  { code, message }: AuthError,
): HttpResponse {
  const wanted = forwardedUrl(request)
  const page = new URL(`${settings.baseUrl}/`)
  if (wanted) page.searchParams.set('return_to', wanted)
  if (status === 401) return { status: 302, headers: { location: page.href }, body: '' }

  const common = { status, code, onAnotherHost: true }
  if (status !== 403) {
    const title = status === 503 ? 'Access not confirmed' : 'This page is not set up right'
    return messagePage(settings, { ...common, title, message, backUrl: '', linkText: 'Try again' })
  }
  page.searchParams.set('view', 'account')
  const ways = describeNeeds(roles?.needs(role ?? '') ?? [])
  return messagePage(settings, {
    ...common,
    title: 'You do not have access',
    message:
      ways.length === 0
        ? NOBODY_HAS_ACCESS
        : `To get in, you need ${ways.length === 1 ? 'to' : 'one of these'}:`,
    items: ways.map((way) => way.charAt(0).toUpperCase() + way.slice(1)),
    backUrl: page.href,
    linkText: 'Add another wallet',
  })
}

/** Not trusted here: the page goes there only if it is on an allowed origin. */
function forwardedUrl({ header }: HttpRequest): string | undefined {
  const first = (name: string): string | undefined => header(name)?.split(',')[0]?.trim()
  const [scheme, host, uri] = [
    first('x-forwarded-proto'),
    first('x-forwarded-host'),
    header('x-forwarded-uri'),
  ]
  if (!scheme || !host) return undefined
  // Node reads a header as Latin-1, and a proxy passes on a URL's bytes as they came.
  return `${scheme}://${host}${uri?.startsWith('/') ? Buffer.from(uri, 'latin1').toString() : '/'}`
}
