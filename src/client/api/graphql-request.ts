import type { ErrorDetails } from '../../shared/errors.js'
import { AuthClientError, type AuthErrorCode } from './errors.js'

export interface AuthClientOptions {
  /** The URL of the GraphQL route. Default: `/graphql`. */
  endpoint?: string | URL
  fetch?: typeof fetch
  /** Default: 30 000, which leaves the server time to try several RPCs. */
  timeoutMs?: number
}

/** The GraphQL type of each argument. */
export type Arguments = Record<string, string>

/** A query or a mutation that selects one field. */
export interface Operation {
  kind: 'query' | 'mutation'
  field: string
  types?: Arguments | undefined
  selection: string
  variables?: object | undefined
}

/** Sends an operation for a caller, who is named by a token or a session id. */
export type Send = <Field>(operation: Operation, caller?: string) => Promise<Field>

interface Answer {
  data?: Record<string, Outcome | null> | null
  errors?: { message: string; extensions?: ErrorDetails & { code?: AuthErrorCode } }[]
}

interface Outcome extends ErrorDetails {
  success?: boolean
  error: string
  errorCode: AuthErrorCode
}

function textOf({ kind, field, types = {}, selection }: Operation): string {
  const list = (item: (name: string) => string): string => {
    const items = Object.keys(types).map(item).join(', ')
    return items && `(${items})`
  }
  const declared = list((name) => `$${name}: ${types[name]}`)
  const passed = list((name) => `${name}: $${name}`)
  return `${kind} ${field}${declared} { ${field}${passed} { ${selection} } }`
}

/** Resolves with the selected field. Both ways in which the API reports a failure are thrown alike. */
export async function graphqlRequest<Field>(
  { endpoint = '/graphql', fetch: send = fetch, timeoutMs = 30_000 }: AuthClientOptions,
  operation: Operation,
  identity: { headers: Record<string, string>; credentials?: RequestCredentials },
): Promise<Field> {
  // Not AbortSignal.timeout, which came with Safari 16.
  const limit = new AbortController()
  const timer = setTimeout(() => limit.abort(), timeoutMs)
  let response: Response
  let answer: Answer | null
  try {
    response = await send(endpoint, {
      ...identity,
      method: 'POST',
      headers: { 'content-type': 'application/json', ...identity.headers },
      body: JSON.stringify({ query: textOf(operation), variables: operation.variables }),
      signal: limit.signal,
      // The page may be left right after a logout.
      keepalive: operation.field === 'logout',
    })
    answer = await response.json().catch(() => null)
  } catch (cause) {
    throw new AuthClientError('NETWORK_ERROR', 'The sign-in server cannot be reached.', { cause })
  } finally {
    clearTimeout(timer)
  }

  const error = answer?.errors?.[0]
  if (error?.message)
    throw new AuthClientError(error.extensions?.code ?? 'INTERNAL_ERROR', error.message, error.extensions)

  const field = Object.values(answer?.data ?? {})[0]
  if (!field) {
    // A proxy, a captive portal or a wrong endpoint answered in the server's place.
    throw new AuthClientError(
      'SERVICE_UNAVAILABLE',
      `The sign-in server cannot be reached (HTTP ${response.status}).`,
    )
  }
  if (field.success === false) throw new AuthClientError(field.errorCode, field.error, field)
  return field as Field
}

export function sendAsBearer(options: AuthClientOptions): Send {
  return (operation, token) =>
    graphqlRequest(options, operation, { headers: token ? { authorization: `Bearer ${token}` } : {} })
}
