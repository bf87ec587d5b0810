import type { OAuthProvider } from '../../../shared/method-types.js'
import type { Uses } from '../../core/parts.js'
import type { Caller } from '../../platform/http/caller.js'
import {
  type HttpRequest,
  type HttpResponse,
  isForm,
  queryOf,
  refusal,
} from '../../platform/http/messages.js'
import { errorPage } from './error-page.js'
import { type IdentifyParts, identify } from './identify.js'
import { issueCode } from './one-time-code.js'
import { type Attempt, takeAttempt } from './state.js'

const OPERATION = 'oauthCallback'
const PER_MINUTE = 60

export type CallbackParts = IdentifyParts & Uses<'events' | 'limitByIp' | 'db' | 'secrets' | 'nonces'>

/** No cookie is read: browsers hold them back from another site's form, and the state says all. */
export async function answerCallback(
  parts: CallbackParts,
  name: OAuthProvider,
  request: HttpRequest,
  caller: Caller,
): Promise<HttpResponse> {
  const posted = request.method === 'POST'
  let parameters: URLSearchParams | HttpResponse
  let attempt: Attempt
  try {
    parts.limitByIp?.(caller.ip, OPERATION, PER_MINUTE)
    parameters = posted ? await readForm(request) : queryOf(request.url)
    if (!(parameters instanceof URLSearchParams)) return parameters
    attempt = await takeAttempt(parts, name, parameters.get('state') ?? '')
  } catch (thrown) {
    // Without a state there is no redirectUrl to trust.
    return errorPage(parts.settings, parts.events.recordError(caller, OPERATION, thrown))
  }

  let fragment: Record<string, string>
  try {
    const identity = await identify(parts, name, attempt, parameters)
    fragment = { siwegate_code: await issueCode(parts, attempt, identity) }
  } catch (thrown) {
    const { code, message } = parts.events.recordError(caller, OPERATION, thrown)
    fragment = { siwegate_error: code, siwegate_error_description: message }
  }
  // A fragment reaches neither the app's server nor a Referer header.
  const location = `${attempt.redirectUrl}#${new URLSearchParams(fragment)}`
  // Only a 303 rules out that the form is posted on to the app.
  return { status: posted ? 303 : 302, headers: { location }, body: '' }
}

/** The form's fields, or the response that refuses it. */
async function readForm(request: HttpRequest): Promise<URLSearchParams | HttpResponse> {
  const body = await request.readBody()
  if (typeof body !== 'string') return body
  if (isForm(request.header('content-type'))) return new URLSearchParams(body)
  return refusal(415, 'Send the body as "Content-Type: application/x-www-form-urlencoded".')
}
