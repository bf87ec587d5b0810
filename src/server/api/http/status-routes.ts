import { AuthError } from '../../../shared/errors.js'
import type { Uses } from '../../core/parts.js'
import { oneAtATime } from '../../platform/db/grouped.js'
import type { Caller } from '../../platform/http/caller.js'
import { errorResponse, type HttpResponse, jsonResponse } from '../../platform/http/messages.js'
import { isSameSecret } from '../../platform/secrets/same-secret.js'

export function createReadinessRoute({ db, keys }: Uses<'db' | 'keys'>): () => Promise<HttpResponse> {
  // So that a flood of probes holds one connection.
  const ping = oneAtATime(() => db.selectFrom('siwegate_migrations').select('version').execute())
  return async () => {
    let status = 'database unavailable'
    try {
      await ping()
      await keys.freshen()
      status = 'no usable signing key'
      keys.signingKey()
      return jsonResponse(200, { status: 'ready' })
    } catch {
      return jsonResponse(503, { status })
    }
  }
}

/** Undefined while METRICS_TOKEN is not set. */
export async function metricsRoute(
  { metrics, settings }: Uses<'metrics' | 'settings'>,
  { token = '' }: Caller,
): Promise<HttpResponse | undefined> {
  if (!metrics || !settings.metricsToken) return undefined
  if (!isSameSecret(token, settings.metricsToken)) {
    const error = new AuthError('UNAUTHORIZED', 'Send METRICS_TOKEN as a Bearer token.')
    return errorResponse(401, error, { 'www-authenticate': 'Bearer' })
  }
  const { contentType, text } = await metrics.render()
  return { status: 200, headers: { 'content-type': contentType }, body: text }
}
