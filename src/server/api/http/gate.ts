import { AuthError } from '../../../shared/errors.js'
import { findRole, hasRole, roleRequired } from '../../core/access/roles.js'
import type { OpenMethod } from '../../core/interfaces/sign-in-method.js'
import type { Uses } from '../../core/parts.js'
import { asAtRefresh, forAWhile } from '../../core/sessions/may-go-on.js'
import type { RecheckParts } from '../../core/sessions/recheck.js'
import type { Session } from '../../core/sessions/session.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import {
  errorResponse,
  type HttpRequest,
  type ListedRoute,
  type Route,
} from '../../platform/http/messages.js'
import { logoutRoute } from './gate-logout.js'
import { forVisitor, LOGOUT_PATH } from './gate-pages.js'
import { roleAskedFor, wantedUrl } from './gate-request.js'
import { withCookies } from './session-cookies.js'

const STATUSES: Partial<Record<AuthError['code'], number>> = {
  UNAUTHORIZED: 401,
  ROLE_REQUIRED: 403,
  NOT_FOUND: 404,
  RPC_UNAVAILABLE: 503,
  RPC_NOT_CONFIGURED: 503,
  SERVICE_UNAVAILABLE: 503,
}

export type GateParts = CallerParts & RecheckParts & Uses<'settings' | 'roles'>

/** The routes that a reverse proxy asks before it lets a request through. */
export function gateRoutes(parts: GateParts, methods: readonly OpenMethod[]): ListedRoute[] {
  const { settings, roles } = parts
  if (!settings.cookies && !roles) return []
  const mayGoOn = forAWhile(parts, asAtRefresh(parts, methods))

  async function admit(
    request: HttpRequest,
    session: Session,
    role?: string,
  ): Promise<Record<string, string>> {
    const standing = (await roles?.atGate(session, role)) ?? { granted: [], unknown: [] }
    if (role && !hasRole(standing, role)) throw roleRequired(findRole(roles, role), role)
    // nginx asks a second time, for a page to show, and would take a yes for the app's own answer.
    if (request.header('siwegate-refused'))
      throw new AuthError('SERVICE_UNAVAILABLE', 'The check was interrupted. Try again.')
    // Each always: for one that is missing, a proxy may pass on the visitor's own.
    return {
      'x-auth-user': String(session.userId),
      'x-auth-wallet': session.wallets.web3Wallet ?? '',
      ...(settings.solana && { 'x-auth-solana-wallet': session.wallets.solanaWallet ?? '' }),
      'x-auth-roles': standing.granted.join(','),
    }
  }

  function routeFor(path: string): Route {
    return async (request, caller, mountPath) => {
      const rest = request.url.slice(mountPath.length + path.length).replace(/\?.*/s, '')
      let role: string | undefined
      let session: Session | undefined
      let byBearer: Session | undefined
      try {
        // First, so that a mistake in the proxy's configuration shows before anyone has signed in.
        role = roleAskedFor(rest)
        if (role) findRole(roles, role)
        // The app may have Bearer tokens of its own, so a stranger's does not hide the cookies.
        byBearer = await whoIsCalling(parts, caller)
        session = byBearer ?? (await whoIsCalling(parts, withCookies(caller, request, settings), { mayGoOn }))
        if (!session) throw new AuthError('UNAUTHORIZED', 'Sign in first.')
        const headers = await admit(request, session, role)
        // So that the proxy can keep our token from the app, and pass on the app's own.
        headers['siwegate-credential'] = byBearer ? 'bearer' : 'cookie'
        return { status: 200, headers, body: '' }
      } catch (error) {
        const status = error instanceof AuthError && STATUSES[error.code]
        if (!status) throw error
        const visit = { role, session, byCookie: !byBearer, referrer: request.header('referer') }
        const refusal =
          path === '/auth/gate'
            ? await forVisitor(parts, { ...visit, wanted: wantedUrl(request, rest) }, status, error)
            : errorResponse(status, error, status === 401 ? { 'www-authenticate': 'Bearer' } : undefined)
        return { ...refusal, error, userId: session?.userId }
      }
    }
  }

  // All below too, or a mistake in the path could get a 200 from an embedding app's fallback page.
  const checks = ['/auth/check', '/auth/gate'].flatMap((path): ListedRoute[] => [
    ['ANY', path, routeFor(path)],
    ['ANY', `${path}/*`, routeFor(path)],
  ])
  return settings.cookies ? [...checks, ['POST', LOGOUT_PATH, logoutRoute(parts, settings.cookies)]] : checks
}
