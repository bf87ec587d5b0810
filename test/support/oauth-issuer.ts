import { generateKeyPairSync } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import Provider, { type Configuration } from 'oidc-provider'
import { cleanUpLater } from './clean-up.js'

// The secret has characters that Basic authentication must escape.
const CLIENT = { client_id: 'siwegate-test', client_secret: 'a secret: 100% + more, long enough for HS256' }

export const issuerKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey

/** oidc-provider on a loopback port, for a siwegate server at `serverUrl`. */
export async function startIssuer(serverUrl: string, configuration: Configuration = {}, client: object = {}) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  cleanUpLater(() => server.close().closeAllConnections())
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const provider = new Provider(url, {
    clients: [{ ...CLIENT, redirect_uris: [`${serverUrl}/auth/callback/oidc`], ...client }],
    jwks: { keys: [{ ...issuerKey.export({ format: 'jwk' }), kid: 'first' }] },
    cookies: { keys: ['test'] },
    claims: { openid: ['sub'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, name: `Name of ${sub}` }) }),
    ...configuration,
  })

  const handle = provider.callback()
  server.on('request', async (request, response) => {
    if (!request.url?.startsWith('/interaction/')) return handle(request, response)
    const accountId = request.headers['x-account'] as string | undefined
    if (!accountId) return provider.interactionFinished(request, response, { error: 'access_denied' })
    const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id })
    grant.addOIDCScope('openid profile')
    const result = { login: { accountId }, consent: { grantId: await grant.save() } }
    return provider.interactionFinished(request, response, result)
  })

  /** Follows the issuer's redirects as a browser would, and gives the callback URL. No account means "Deny". */
  async function consent(loginUrl: string, account?: string) {
    const cookies: string[] = []
    let next = new URL(loginUrl)
    while (next.origin === url) {
      const headers = { cookie: cookies.join('; '), ...(account && { 'x-account': account }) }
      const response = await fetch(next, { headers, redirect: 'manual' })
      const [location, body] = [response.headers.get('location'), await response.text()]
      if (!location) throw new Error(`The issuer answered ${response.status}: ${body}`)
      cookies.unshift(...response.headers.getSetCookie().map((cookie) => cookie.split(';')[0] as string))
      next = new URL(location, next)
    }
    return next
  }

  const settings = {
    OAUTH_OIDC_ISSUER: url,
    OAUTH_OIDC_CLIENT_ID: CLIENT.client_id,
    OAUTH_OIDC_CLIENT_SECRET: CLIENT.client_secret,
  }
  return { url, settings, consent }
}
