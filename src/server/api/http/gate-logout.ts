import { isAllowedOrigin } from '../../../shared/allowed-origins.js'
import type { Uses } from '../../core/parts.js'
import { logout } from '../../core/sessions/revoke.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import type { CookieSettings } from '../../platform/config/cookies.js'
import { messagePage } from '../../platform/http/message-page.js'
import { queryOf, type Route } from '../../platform/http/messages.js'
import { originNotAllowed } from './cors.js'
import { returningTo } from './gate-pages.js'
import { clearingCookies, withCookies } from './session-cookies.js'

/** Takes the form on the gate's 403 page, and leads to the sign-in page, which checks `return_to`. */
export function logoutRoute(
  parts: CallerParts & Uses<'settings' | 'events'>,
  cookies: CookieSettings,
): Route {
  const { settings, events } = parts
  return async (request, caller) => {
    const wanted = queryOf(request.url).get('return_to') ?? undefined
    try {
      // Browsers name the origin of every POST. Without this, any site's form could clear the cookies.
      const { origin = 'null' } = caller
      if (!isAllowedOrigin(origin, settings.allowedOrigins)) throw originNotAllowed(origin)
      const session = await whoIsCalling(parts, withCookies(caller, request, settings), {
        refreshCookie: true,
      })
      if (session) await logout(parts, caller, session, false)
    } catch (thrown) {
      const { code } = events.recordError(caller, 'logout', thrown)
      const isForeign = code === 'DOMAIN_NOT_ALLOWED'
      const cause = isForeign
        ? 'The request came from a page that may not log you out.'
        : 'The server has a problem just now.'
      return messagePage(settings, {
        status: isForeign ? 403 : code === 'SERVICE_UNAVAILABLE' ? 503 : 500,
        title: 'You were not logged out',
        message: `${cause} You can log out on your account page.`,
        code,
        links: [{ url: returningTo(settings, '/?view=account', wanted), text: 'Open your account' }],
      })
    }
    // Or the page would at once ask the wallet that is still connected to sign.
    const location = returningTo(settings, '/?logged_out=1', wanted)
    return { status: 303, headers: { location }, cookies: clearingCookies(cookies), body: '' }
  }
}
