import { createHmac } from 'node:crypto'
import { webhookBody } from '../../core/deliveries/stored-event.js'
import type { Uses } from '../../core/parts.js'
import { withoutLogin } from '../../platform/http/without-login.js'
import type { Answer, Listener } from './listener.js'
import type { Post, Reply } from './post.js'
import type { WebhookTarget } from './settings.js'

/** Posts events as Standard Webhooks. */
export function webhookListener(
  { clock }: Uses<'clock'>,
  { url, keys }: WebhookTarget,
  post: Post,
): Listener {
  const { href, login } = withoutLogin(url)
  return {
    name: 'webhook',
    tell(event) {
      const [id, body] = [event.id, webhookBody(event)]
      const sentAt = String(Math.floor(clock() / 1000))
      const sign = (key: Buffer): string =>
        createHmac('sha256', key).update(`${id}.${sentAt}.${body}`).digest('base64')
      const headers = {
        ...login,
        'content-type': 'application/json',
        'user-agent': 'siwegate',
        'webhook-id': id,
        'webhook-timestamp': sentAt,
        'webhook-signature': keys.map((key) => `v1,${sign(key)}`).join(' '),
      }
      const { reply, abort } = post(href, headers, body)
      return { answer: reply.then(judge, notReached), abort }
    },
  }
}

function judge({ status, retryAfter }: Reply): Answer {
  const redirect = status >= 300 && status < 400
  return {
    delivered: status >= 200 && status < 300,
    result: `HTTP ${status}${redirect ? ' (redirects are not followed)' : ''}`,
    retryAfterMs: Number(retryAfter) * 1000 || undefined,
  }
}

/** The error's own message is left out: it can hold the URL. */
function notReached(error: unknown): Answer {
  const { name, cause } = Object(error)
  return { delivered: false, result: `not reached (${cause?.code ?? name})` }
}
