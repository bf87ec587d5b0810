import { escapeHtml } from '../../../shared/escape-html.js'
import type { PageData } from '../../../shared/page-data.js'
import { quote } from '../../../shared/quote.js'
import type { Uses } from '../../core/parts.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import type { Caller } from '../../platform/http/caller.js'
import { isAllowedDestination, originOf } from '../../platform/http/destination.js'
import { type HttpRequest, queryOf } from '../../platform/http/messages.js'
import { withCookies } from './session-cookies.js'

export type PageParts = CallerParts & Uses<'settings' | 'logger'>

/** What the server puts first in the page's head. */
export async function pageHead(
  parts: PageParts,
  request: HttpRequest,
  caller: Caller,
  mountPath: string,
): Promise<string> {
  const { appName, logo, accent, termsUrl, privacyUrl, texts, production, cookies } = parts.settings
  const returnTo = readReturnTo(parts, request, caller)
  const returnAtOnce =
    returnTo !== undefined &&
    queryOf(request.url).get('view') !== 'account' &&
    (await lacksTokenCookie(parts, request, caller))
  const data: PageData = {
    appName,
    logoUrl: logo && mountPath + logo.path,
    accent,
    termsUrl,
    privacyUrl,
    texts,
    logoutOnDisconnect: parts.settings.logoutOnDisconnect,
    returnTo,
    returnAtOnce,
  }
  return [
    `<base href="${escapeHtml(mountPath)}/">`,
    production ? '' : '<meta name="siwegate-development" content="true">',
    cookies ? '<meta name="siwegate-session" content="cookie">' : '',
    // With "<" escaped, no setting can close the element.
    `<script type="application/json" id="siwegate-page">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`,
  ].join('')
}

function readReturnTo(
  { settings, logger }: PageParts,
  request: HttpRequest,
  { requestId }: Caller,
): string | undefined {
  const query = queryOf(request.url)
  // `rd` is ingress-nginx's name for it.
  const given = query.get('return_to') ?? query.get('rd')
  if (!given) return undefined
  const url = URL.parse(given, settings.baseUrl)
  if (url && isAllowedDestination(url, settings.allowedOrigins)) return url.href
  // Only the origin: the rest of a URL can hold a secret.
  const origin = url ? quote(originOf(url)) : undefined
  logger.info(
    { event: 'return_to_ignored', requestId, origin },
    'return_to is not a URL on an origin in WEB3_ALLOWED_SIWE_ORIGINS',
  )
  return undefined
}

/** An app that reads only the token cookie sends such a visitor here, although their session may be live. */
async function lacksTokenCookie(parts: PageParts, request: HttpRequest, caller: Caller): Promise<boolean> {
  if (!parts.settings.cookies) return false
  // The page is served during an outage too, and then offers its link back.
  return whoIsCalling(parts, withCookies(caller, request, parts.settings)).then(
    (session) => session === undefined,
    () => false,
  )
}
