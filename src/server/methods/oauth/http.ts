import { readAnswer } from '../../platform/http/read-answer.js'
import { loggableCode, ProviderFailure } from './errors.js'

const TIMEOUT_MS = 10_000

export type Json = Record<string, unknown>

interface ProviderRequest {
  headers?: Record<string, string>
  /** Makes it a POST. */
  form?: URLSearchParams
}

/** Every call to a provider. It gives the JSON of a successful answer or throws a ProviderFailure. */
export async function callProvider(
  send: typeof fetch,
  url: string,
  request: ProviderRequest = {},
): Promise<Json> {
  // Without the query, which can hold a proof of the secret.
  const endpoint = url.split('?', 1)[0] as string
  const { status, text } = await download(send, url, request).catch((error: unknown) => {
    throw new ProviderFailure('unavailable', `${endpoint} ${describeNetworkError(error)}`)
  })
  const json = parseJson(text)
  const errorCode = json && errorCodeOf(json)
  if (status === 200 && json && errorCode === undefined) return json

  // X answers with problem details (RFC 9457), and a reason of its own.
  const cause = errorCode ?? json?.reason ?? json?.title
  const detail = cause === undefined ? '' : ` with ${loggableCode(cause)}`
  const message = `${endpoint} answered HTTP ${status}${json ? detail : ' without JSON'}`
  if (status >= 500 || status === 429) throw new ProviderFailure('unavailable', message)
  if (status === 402) throw new ProviderFailure('unpaid', message)
  throw new ProviderFailure(json ? 'refused' : 'invalid', message)
}

export function asObject(value: unknown): Json {
  return typeof value === 'object' && value !== null ? (value as Json) : {}
}

async function download(
  send: typeof fetch,
  url: string,
  { headers, form }: ProviderRequest,
): Promise<{ status: number; text: string }> {
  const response = await send(url, {
    method: form ? 'POST' : 'GET',
    headers: {
      // Some providers need both.
      accept: 'application/json',
      'user-agent': 'siwegate',
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
      ...headers,
    },
    body: form?.toString(),
    // A redirect would carry the client secret to wherever it points.
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  })
  const text = await readAnswer(response, (problem) => new ProviderFailure('unavailable', problem))
  return { status: response.status, text }
}

/** The error's own message is left out: some fetch implementations put the URL in it. */
function describeNetworkError(error: unknown): string {
  if (error instanceof ProviderFailure) return error.message
  const { name, cause } = asObject(error)
  if (name === 'TimeoutError') return `did not answer within ${TIMEOUT_MS / 1000} s`
  return `could not be reached (${asObject(cause).code ?? name})`
}

function parseJson(text: string): Json | undefined {
  try {
    return asObject(JSON.parse(text))
  } catch {
    return undefined
  }
}

/** Some providers report errors with HTTP 200, or as an object, whose code can be "ok". */
function errorCodeOf({ error }: Json): unknown {
  if (!error) return undefined
  const code = asObject(error).code ?? error
  return code === 'ok' ? undefined : code
}
