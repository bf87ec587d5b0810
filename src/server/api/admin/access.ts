import { AuthError } from '../../../shared/errors.js'
import type { Uses } from '../../core/parts.js'
import type { Session } from '../../core/sessions/session.js'
import { requireRecentSignIn, requireWholeSession } from '../../core/sessions/stronger-proof.js'
import { type CallerParts, requireSession, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import type { AdminSettings } from '../../platform/config/admin.js'
import type { Caller } from '../../platform/http/caller.js'
import type { RequestHead } from '../../platform/http/messages.js'
import { isSameSecret } from '../../platform/secrets/same-secret.js'
import { requireCookiesOn } from '../graphql/cookie-mode.js'
import { isInCookieMode, withCookies } from '../http/session-cookies.js'
import { requireAdminRole } from './admin-role.js'

const WRONG_KEYS_PER_MINUTE = 20
const REQUESTS_PER_MINUTE = 600
/** Unlike a token, a key may have spaces in it. */
const BEARER = /^Bearer +(.+)$/i

export type AccessParts = CallerParts & Uses<'settings' | 'limitByIp' | 'roles'>

export interface Admin {
  caller: Caller
  /** Absent for the API key. */
  session?: Session
}

/** The key's holder or a signed-in user, who may be no admin. Throws UNAUTHORIZED or RATE_LIMITED. */
export async function requireCaller(
  parts: AccessParts,
  { apiKey, role }: AdminSettings,
  request: RequestHead,
  bearer: Caller,
): Promise<Admin> {
  const wantsCookies = isInCookieMode(request)
  const caller = wantsCookies ? withOwnCookies(parts, request, bearer) : bearer
  const session = await (wantsCookies ? requireSession : whoIsCalling)(parts, caller)
  if (!session) {
    const given = BEARER.exec(request.header('authorization') ?? '')?.[1]
    if (apiKey && given && isKey(parts, caller, given, apiKey)) return { caller }
    const ways = [apiKey && 'ADMIN_API_KEY', role && "an admin's live token"].filter(Boolean).join(' or ')
    throw new AuthError('UNAUTHORIZED', `Send ${ways} as "Authorization: Bearer …".`)
  }
  return { caller, session }
}

/** Throws ROLE_REQUIRED or RATE_LIMITED, and in an outage the outage's own code. */
export async function requireAdmin(
  parts: AccessParts,
  { role }: AdminSettings,
  { caller, session }: Admin,
): Promise<void> {
  if (!session) return
  parts.limitByIp?.(caller.ip, 'admin', REQUESTS_PER_MINUTE)
  if (!role || !parts.roles)
    throw new AuthError('ROLE_REQUIRED', 'No user is an admin: the server has no ADMIN_ROLE.')
  await requireAdminRole(parts.db, parts.roles, session, role)
}

/** What a change asks of a session, as a change to one's own account does. */
export async function requireMayChange(
  { db, clock }: Uses<'db' | 'clock'>,
  { caller, session }: Admin,
): Promise<void> {
  if (!session) return
  requireRecentSignIn(session, clock())
  await requireWholeSession(db, caller, session)
}

/** The apps on the other allowed origins may use their visitors' cookies, but not an admin's powers. */
function withOwnCookies({ settings }: Uses<'settings'>, request: RequestHead, caller: Caller): Caller {
  requireCookiesOn(settings)
  const site = request.header('sec-fetch-site')
  const isOwn = site
    ? site === 'same-origin'
    : caller.origin === undefined || caller.origin === new URL(settings.baseUrl).origin
  if (isOwn) return withCookies(caller, request, settings)
  throw new AuthError('UNAUTHORIZED', 'The admin API takes cookies only from pages on its own origin.')
}

function isKey({ limitByIp }: Uses<'limitByIp'>, { ip }: Caller, given: string, apiKey: string): boolean {
  // Past the limit the right key is refused too, or guessing could go on.
  limitByIp?.(ip, 'adminKey', WRONG_KEYS_PER_MINUTE, 0)
  if (isSameSecret(given, apiKey)) return true
  limitByIp?.(ip, 'adminKey', WRONG_KEYS_PER_MINUTE)
  return false
}
