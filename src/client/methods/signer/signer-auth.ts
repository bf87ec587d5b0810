import { callsTo } from '../../api/fields.js'
import { type AuthClientOptions, sendAsBearer } from '../../api/graphql-request.js'
import { FIELDS } from '../../api/operations.js'
import { addressOf } from '../../host/origin.js'
import { proveSigner } from './prove-signer.js'
import { requireSigner, type Signer } from './signer.js'
import { createSignerSession } from './signer-session.js'

/** A check or a refresh is given up sooner than a sign-in, since the token that is held still works. */
const CHECK_TIMEOUT_MS = 5000

export interface SignerAuthOptions extends AuthClientOptions {
  /** The whole URL of the GraphQL route. */
  endpoint: string | URL
  /** The allowed origin to sign in to. No message for another is signed. Default: that of `endpoint`. */
  origin?: string | undefined
  signer: Signer
  /** For a smart wallet, its chain. Default: the server's first. */
  chainId?: number | undefined
}

/** No function needs its `this`. A failure to sign in rejects with an `AuthClientError`. */
export interface SignerAuth {
  /** Signs in or refreshes if it must. Call it before each request. */
  getToken(): Promise<string>
  /** `fetch` with the token, to whatever URL it is given. A path is taken to be on `origin`. */
  authFetch: typeof fetch
  /** Ends the session. If the server cannot be told it rejects, and can be called again. */
  logout(): Promise<void>
}

function originOf(endpoint: string | URL): string {
  if (/^https?:\/\//i.test(String(endpoint))) return new URL(endpoint).origin
  throw new TypeError(
    `endpoint must be like "https://auth.example.com/graphql", not ${JSON.stringify(endpoint)}.`,
  )
}

const isStream = (body: unknown): boolean => Symbol.asyncIterator in Object(body)

/** Sign-in for a script, a bot or an agent that holds its own key. */
export function createSignerAuth(options: SignerAuthOptions): SignerAuth {
  const { signer, chainId, timeoutMs = CHECK_TIMEOUT_MS } = options
  const serverOrigin = originOf(options.endpoint)
  const { origin, href } = addressOf(options.origin ?? serverOrigin)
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
