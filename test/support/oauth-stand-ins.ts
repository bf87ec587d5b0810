import { generateKeyPairSync, type KeyPairKeyObjectResult } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { jwtVerify, SignJWT } from 'jose'
import type { Api } from './api.js'
import { cleanUpLater } from './clean-up.js'
import { openCallback, randomText, type StartOptions, s256, startOAuth } from './oauth.js'
import { type Person, QUIRKS, type Quirks } from './oauth-quirks.js'

const clientOf = (name: string) => ({ id: `${name}-client_id`, secret: `${name}-client_secret` })

/** What the developer's account has, for a provider that wants a signed client secret. */
const TEAM = { id: 'TEAM123456', keyId: 'KEY1234567', ...generateKeyPairSync('ec', { namedCurve: 'P-256' }) }
const MAX_SECRET_SECONDS = 15_777_000

async function isSignedSecret(secret: string, clientId: string, audience: string, now: number) {
  const checked = await jwtVerify(secret, TEAM.publicKey, {
    algorithms: ['ES256'],
    issuer: TEAM.id,
    subject: clientId,
    audience,
    requiredClaims: ['iat', 'exp'],
    currentDate: new Date(now),
  }).catch(() => undefined)
  if (checked?.protectedHeader.kid !== TEAM.keyId) return false
  const { iat = 0, exp = 0 } = checked.payload
  return iat <= now / 1000 && exp <= now / 1000 + MAX_SECRET_SECONDS
}

let idTokenPair: KeyPairKeyObjectResult | undefined
/** Made at first use, since it is slow. */
const idTokenKeys = () => (idTokenPair ??= generateKeyPairSync('rsa', { modulusLength: 2048 }))

let lastId = 1000
export const newPerson = (rest: Partial<Person> = {}): Person => ({
  id: String(++lastId),
  name: 'ada',
  ...rest,
})

/** The named providers on one loopback port, with a fetch that reaches them and nothing else. */
export async function startStandIns(clock = Date.now) {
  const grants = new Map<string, { name: string; person: Person; query: URLSearchParams }>()
  const accessTokens = new Map<string, Person>()
  /** By real URL: answers in the provider's place. */
  const faults = new Map<string, (response: ServerResponse) => void>()
  const requested: string[] = []
  const issued: string[] = []

  async function tokenError(name: string, quirks: Quirks, request: IncomingMessage, form: URLSearchParams) {
    const { id, secret } = clientOf(name)
    const sent = form.get('client_secret') ?? ''
    const isSecret = quirks.signing
      ? await isSignedSecret(sent, id, quirks.signing.issuer, clock())
      : sent === secret
    const isClient = quirks.basicAuth
      ? request.headers.authorization === `Basic ${btoa(`${id}:${secret}`)}` && !form.has('client_secret')
      : form.get(quirks.clientIdName ?? 'client_id') === id && isSecret
    if (!isClient || (quirks.pkce === 'refused' && form.has('code_verifier'))) return 'invalid_client'
    const isForm = request.headers['content-type']?.startsWith('application/x-www-form-urlencoded')
    if (!isForm || form.get('grant_type') !== 'authorization_code') return 'invalid_request'
    const grant = grants.get(form.get('code') ?? '')
    if (grant?.name !== name || grant.query.get('redirect_uri') !== form.get('redirect_uri'))
      return 'invalid_grant'
    const challenge = quirks.pkce === 'ignored' ? null : grant.query.get('code_challenge')
    return challenge && challenge !== s256(form.get('code_verifier') ?? '') ? 'invalid_grant' : undefined
  }

  function idToken(name: string, person: Person, query: URLSearchParams) {
    const { signing, describe } = QUIRKS[name] as Quirks
    const iat = Math.floor(clock() / 1000)
    const nonce = query.get('nonce') ?? undefined
    const standard = { iss: signing?.issuer, aud: clientOf(name).id, iat, exp: iat + 600, nonce }
    return new SignJWT({ ...standard, ...describe(person), ...person.claims })
      .setProtectedHeader({ alg: 'RS256', kid: 'current' })
      .sign(idTokenKeys().privateKey)
  }

  async function answer(url: URL, request: IncomingMessage): Promise<[number, object | string]> {
    const [name, quirks] = findProvider(url, 'token', 'profile', 'keys')
    if (endpointOf(url) === quirks.signing?.keys) {
      const key = idTokenKeys().publicKey.export({ format: 'jwk' })
      return [200, { keys: [{ ...key, kid: 'current', use: 'sig', alg: 'RS256' }] }]
    }
    if (quirks.fussyHeaders && request.headers['user-agent'] === 'node') return [403, 'Set a User-Agent']
    if (quirks.userAgent?.test(request.headers['user-agent'] ?? '') === false) return [403, 'Blocked']
    if (endpointOf(url) === quirks.profile) {
      const accessToken = request.headers.authorization?.replace('Bearer ', '') ?? ''
      const person = accessTokens.get(accessToken)
      const asked = { query: url.searchParams, accessToken, secret: clientOf(name).secret }
      if (!person || quirks.acceptsProfileRequest?.(asked) === false) return [401, { error: 'invalid_token' }]
      return [200, quirks.describe(person)]
    }
    const form = new URLSearchParams(await text(request))
    const code = form.get('code') ?? ''
    const error = await tokenError(name, quirks, request, form)
    // Some real providers repeat what they were sent.
    const description = `Bad request: ${form}`
    if (error) return quirks.refuse?.(error, description) ?? [400, { error, error_description: description }]
    const { person, query } = grants.get(code) as { person: Person; query: URLSearchParams }
    const tokens = {
      access_token: randomText(),
      token_type: 'bearer',
      ...(quirks.signing && { id_token: await idToken(name, person, query) }),
    }
    accessTokens.set(tokens.access_token, person)
    if (tokens.id_token) issued.push(tokens.id_token, form.get('client_secret') as string)
    issued.push(tokens.access_token)
    grants.delete(code)
    const asForm = quirks.fussyHeaders && request.headers.accept !== 'application/json'
    return [200, asForm ? String(new URLSearchParams(tokens)) : tokens]
  }

  const server = createServer(async (request, response) => {
    const url = new URL(`https:/${request.url}`)
    requested.push(endpointOf(url))
    const fault = faults.get(endpointOf(url))
    if (fault) return fault(response)
    const [status, body] = await answer(url, request)
    response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  cleanUpLater(() => server.close().closeAllConnections())
  const loopback = (url: string) =>
    url.replace('https:/', `http://127.0.0.1:${(server.address() as AddressInfo).port}`)

  const reroute: typeof fetch = async (input, init) => {
    findProvider(new URL(String(input)), 'token', 'profile', 'keys')
    return fetch(loopback(String(input)), init)
  }

  /** The provider's consent screen: checks the login URL and gives the callback URL. No person means "Deny". */
  function consent(loginUrl: string, person?: Person) {
    const { searchParams: query } = new URL(loginUrl)
    const [name, quirks] = findProvider(new URL(loginUrl), 'authorize')
    const scopes = query.get('scope')?.split(quirks.scopeSeparator ?? ' ')
    const rules = {
      client: query.get(quirks.clientIdName ?? 'client_id') === clientOf(name).id,
      response_type: query.get('response_type') === 'code',
      response_mode: query.get('response_mode') === (quirks.posts ? 'form_post' : null),
      redirect_uri: query.get('redirect_uri')?.endsWith(`/auth/callback/${name.toLowerCase()}`),
      scope: String(scopes?.toSorted()) === String(quirks.scopes.toSorted()),
      state: /^.{1,500}$/.test(query.get('state') ?? ''),
      pkce: quirks.pkce !== 'required' || query.get('code_challenge_method') === 'S256',
    }
    for (const [rule, holds] of Object.entries(rules)) if (!holds) throw new Error(`${name}: bad ${rule}`)

    const code = randomText()
    issued.push(code)
    if (person) grants.set(code, { name, person, query })
    const callback = new URL(query.get('redirect_uri') as string)
    callback.search = String(
      new URLSearchParams({
        ...(person ? { code } : { error: quirks.denial ?? 'access_denied' }),
        ...(quirks.iss && { iss: quirks.iss }),
        state: query.get('state') as string,
      }),
    )
    return callback
  }

  /** From getOAuthLoginUrl to the callback's answer. */
  async function visit(api: Api, provider: string, person?: Person, options?: StartOptions) {
    const { url, error, codeVerifier } = await startOAuth(api, provider, options)
    if (!url) throw new Error(`getOAuthLoginUrl failed: ${error}`)
    const callback = consent(url, person)
    return { ...(await openCallback(callback)), callback, codeVerifier }
  }

  const settings = Object.fromEntries(
    Object.entries(QUIRKS).flatMap(([name, { clientIdName = 'client_id', signing }]) => [
      [`OAUTH_${name}_${clientIdName.toUpperCase()}`, clientOf(name).id],
      ...(signing
        ? [
            [`OAUTH_${name}_TEAM_ID`, TEAM.id],
            [`OAUTH_${name}_KEY_ID`, TEAM.keyId],
            [`OAUTH_${name}_PRIVATE_KEY`, TEAM.privateKey.export({ type: 'pkcs8', format: 'pem' })],
          ]
        : [[`OAUTH_${name}_CLIENT_SECRET`, clientOf(name).secret]]),
    ]),
  )
  return { settings, fetch: reroute, consent, visit, faults, requested, issued, loopback }
}

export type StandIns = Awaited<ReturnType<typeof startStandIns>>

const endpointOf = (url: URL) => url.origin + url.pathname

function findProvider(url: URL, ...roles: ('authorize' | 'token' | 'profile' | 'keys')[]) {
  const found = Object.entries(QUIRKS).find(([, quirks]) =>
    roles.some((role) => ({ ...quirks, ...quirks.signing })[role] === endpointOf(url)),
  )
  if (!found) throw new Error(`No stand-in answers ${endpointOf(url)}`)
  return found
}
