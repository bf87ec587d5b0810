import type { AuthError, ErrorCode } from '../../../shared/errors.js'
import type { Settings } from '../../platform/config/settings.js'
import { messagePage } from '../../platform/http/message-page.js'
import type { HttpResponse } from '../../platform/http/messages.js'
import { findDefaultRedirectUrl } from './urls.js'

const STATUSES: Partial<Record<ErrorCode, number>> = {
  OAUTH_STATE_INVALID: 400,
  RATE_LIMITED: 429,
  SERVICE_UNAVAILABLE: 503,
}

/** For a callback that has nowhere to redirect to. */
export function errorPage(settings: Settings, { code, message, details }: AuthError): HttpResponse {
  const backUrl = findDefaultRedirectUrl(settings) ?? `${settings.baseUrl}/`
  const page = messagePage(settings, {
    status: STATUSES[code] ?? 500,
    title: 'Sign-in did not finish',
    message,
    code,
    links: [{ url: backUrl, text: `Back to ${settings.appName}` }],
  })
  if (details.retryAfterSeconds) page.headers['retry-after'] = String(details.retryAfterSeconds)
  return page
}
