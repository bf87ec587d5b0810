import { callsTo } from '../../api/fields.js'
import { type AuthClientOptions, sendAsBearer } from '../../api/graphql-request.js'
import { FIELDS } from '../../api/operations.js'
import { addressOf } from '../../host/origin.js'
import { proveSigner } from './prove-signer.js'
import { requireSigner, type Signer } from './signer.js'
import { createSignerSession } from './signer-session.js'
import { keepTokenTo } from './token-origins.js'

/** A check or a refresh is given up sooner than a sign-in, since the token that is held still works. */
const CHECK_TIMEOUT_MS = 5000

export interface SignerAuthOptions extends AuthClientOptions {
  /** The whole URL of the GraphQL route. */
  endpoint: string | URL
  /** The allowed origin to sign in to. No message for another is signed. Default: that of `endpoint`. */
  origin?: string | undefined
  /** Where `authFetch` may send the token, besides `origin` and the origin of `endpoint`. */
  apiOrigins?: readonly string[] | undefined
  signer: Signer
  /** For a smart wallet, its chain. Default: the server's first. */
  chainId?: number | undefined
}

/** No function needs its `this`. A failure to sign in rejects with an `AuthClientError`. */
export interface SignerAuth {
  /** Signs in or refreshes if it must. Call it before each request. */
  getToken(): Promise<string>
  /** `fetch` with the token. A path is taken to be on `origin`. It refuses an origin that the options do not name. */
  authFetch: typeof fetch
  /** Ends the session. If the server cannot be told it rejects, and can be called again. */
  logout(): Promise<void>
}

function urlOf(endpoint: string | URL): URL {
  if (/^https?:\/\//i.test(String(endpoint))) return new URL(endpoint)
  throw new TypeError(
    `endpoint must be like "https://auth.example.com/graphql", not ${JSON.stringify(endpoint)}.`,
  )
}

const isStream = (body: unknown): boolean => Symbol.asyncIterator in Object(body)

/** Sign-in for a script, a bot or an agent that holds its own key. */
export function createSignerAuth(options: SignerAuthOptions): SignerAuth {
  const { signer, chainId, apiOrigins = [], timeoutMs = CHECK_TIMEOUT_MS } = options
  const server = urlOf(options.endpoint)
  const { origin, href } = addressOf(options.origin ?? server.origin)
  if (!Array.isArray(apiOrigins)) throw new TypeError('apiOrigins must be like ["https://api.example.com"].')
  const requireOwnApi = keepTokenTo(server, [origin, ...apiOrigins])
  requireSigner(signer)

  const api = callsTo(FIELDS, sendAsBearer(options))
  const session = createSignerSession({
    ...callsTo(FIELDS, sendAsBearer({ ...options, timeoutMs })),
    logout: api.logout,
    signIn: async () => api.authenticateWithSiwe((await proveSigner(api, signer, origin, chainId)).proof),
  })
  let logouts = 0

  async function authFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const target = input instanceof Request ? input : new URL(input, href)
    requireOwnApi(target instanceof Request ? new URL(target.url) : target)
    function send(token: string): Promise<Response> {
      const headers = new Headers(init?.headers ?? (target instanceof Request ? target.headers : undefined))
      headers.set('authorization', `Bearer ${token}`)
      return fetch(target instanceof Request ? target.clone() : target, { ...init, headers })
    }

    const logoutsBefore = logouts
    const token = await session.getToken()
    const response = await send(token)
    // A request that a logout has overtaken must not sign in again.
    if (response.status !== 401 || logouts !== logoutsBefore) return response

    // The app's API may refuse for reasons of its own, so the sign-in server has the last word.
    session.doubt(token)
    const next = await session.getToken()
    if (next === token || isStream(init?.body)) return response
    void response.body?.cancel().catch(() => undefined)
    return send(next)
  }

  return {
    getToken: session.getToken,
    authFetch,
    logout(): Promise<void> {
      logouts++
      return session.logout()
    },
  }
}
