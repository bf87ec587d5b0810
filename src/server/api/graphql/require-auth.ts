import { AuthError } from '../../../shared/errors.js'
import { mayUseCookies } from '../../../shared/session-cookie.js'
import type { Session } from '../../core/sessions/session.js'
import { requireWholeSession } from '../../core/sessions/stronger-proof.js'
import { requireSession } from '../../core/sessions/who-is-calling.js'
import { originNotAllowed } from '../http/cors.js'
import type { ScopedRequest, SessionParts } from './context.js'
import { openCookieMode } from './cookie-mode.js'

/** What @auth asks of a field. Only two mutations take a refresh cookie in place of a live token. */
export async function requireAuth(
  parts: SessionParts,
  request: ScopedRequest,
  mutation?: string,
): Promise<Session> {
  const { caller } = request
  if (caller.cookies && !mayUseCookies(caller.origin, parts.settings.allowedOrigins)) {
    const { message, cause } = originNotAllowed(caller.origin ?? '')
    throw new AuthError('UNAUTHORIZED', `${message} Its cookies count for nothing.`, { cause })
  }
  if (mutation === 'logout') return requireAuthToLogOut(parts, request)
  if (mutation !== 'refreshSession') return requireSession(parts, caller)
  const session = await requireSession(parts, caller, { refreshCookie: true })
  await requireWholeSession(parts.db, caller, session)
  return session
}

async function requireAuthToLogOut(
  parts: SessionParts,
  { caller, setCookie }: ScopedRequest,
): Promise<Session> {
  try {
    return await requireSession(parts, caller, { refreshCookie: true })
  } catch (error) {
    // A script cannot delete the cookies of a session that is already over.
    const isOver = error instanceof AuthError && error.code === 'UNAUTHORIZED'
    if (isOver && caller.cookies?.refresh) openCookieMode(parts.settings, caller, setCookie).clear()
    throw error
  }
}
