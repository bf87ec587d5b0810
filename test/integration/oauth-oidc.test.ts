import { generateKeyPairSync } from 'node:crypto'
import { decodeJwt, SignJWT, UnsecuredJWT } from 'jose'
import { afterEach, beforeAll, describe, expect, test } from 'vitest'
import { openCallback, startOAuth, submitOAuth } from '../support/oauth.js'
import { issuerKey, startIssuer } from '../support/oauth-issuer.js'
import { databases, movableClock, newDatabase, startServer, tempDirectory } from '../support/server.js'

const BASE_URL = 'https://auth.example'
const DISCOVERY = '/.well-known/openid-configuration'
const FAILED = { status: 302, code: null, errorCode: 'OAUTH_PROVIDER_ERROR' }
const otherKey = generateKeyPairSync('rsa', { modulusLength: 2048 })

type Issuer = Awaited<ReturnType<typeof startIssuer>>

/** By path: changes the issuer's JSON on its way to the server, or answers in its place. */
const edits = new Map<string, (json: object) => object | Promise<object>>()
afterEach(() => edits.clear())

let issuer: Issuer
beforeAll(async () => {
  issuer = await startIssuer(BASE_URL)
})

async function startWith(
  { url, settings, consent }: Issuer,
  options: Parameters<typeof startServer>[0] = {},
) {
  const paths: string[] = []
  const server = await startServer({
    ...options,
    settings: { BASE_URL, ...settings, ...options.settings },
    async fetch(input, init) {
      const { origin, pathname } = new URL(String(input))
      if (origin !== url) throw new Error(`${origin} is not the issuer`)
      paths.push(pathname)
      const response = await fetch(input, init)
      const edited = edits.has(pathname) ? await edits.get(pathname)(await response.json()) : response
      return edited instanceof Response ? edited : Response.json(edited)
    },
  })
  async function visit(account?: string, editQuery = (_query: URLSearchParams) => {}) {
    const { url, codeVerifier } = await startOAuth(server, 'OIDC')
    const callback = await consent(url, account)
    editQuery(callback.searchParams)
    return { ...(await openCallback(server.url + callback.pathname + callback.search)), codeVerifier }
  }
  const signIn = async (account: string) => server.me((await submitOAuth(server, await visit(account))).token)
  const lastReason = () => server.logs.findLast((line) => line.reason)?.reason
  return { ...server, paths, visit, signIn, lastReason }
}

describe.each(databases)('OpenID Connect on %s', (database) => {
  test('a subject belongs to its issuer', async () => {
    const shared = { directory: tempDirectory(), settings: newDatabase(database) }
    const server = await startWith(issuer, shared)
    const first = await server.signIn('ada')
    expect(first.authMethods).toMatchObject([
      { type: 'OIDC', identifier: `${issuer.url}#ada`, label: 'Name of ada' },
    ])

    const settings = { ...shared.settings, OAUTH_OIDC_ISSUER: `${issuer.url}/` }
    const respelt = await startWith(issuer, { ...shared, settings })
    expect((await respelt.signIn('ada')).id).toBe(first.id)

    const moved = await startWith(await startIssuer(BASE_URL), shared)
    expect((await moved.signIn('ada')).id).toBeGreaterThan(first.id)
  })
})

describe("the issuer's answers", () => {
  let server: Awaited<ReturnType<typeof startWith>>
  beforeAll(async () => {
    server = await startWith(issuer)
  })

  function reissue(claims: object, key = issuerKey, kid = 'first') {
    edits.set('/token', async (tokens) => {
      const token = new SignJWT({ ...decodeJwt(tokens.id_token), ...claims })
      return { ...tokens, id_token: await token.setProtectedHeader({ alg: 'RS256', kid }).sign(key) }
    })
  }

  test('denied consent', async () => {
    expect(await server.visit()).toMatchObject({ ...FAILED, error: expect.stringContaining('consent') })
  })

  test('iss must be there, since the metadata promises it, and must be right', async () => {
    expect(await server.visit('ada', (query) => query.delete('iss'))).toMatchObject(FAILED)
    expect(server.lastReason()).toContain('no iss')
    expect(await server.visit('ada', (query) => query.set('iss', 'https://other.example'))).toMatchObject(
      FAILED,
    )
    expect(server.lastReason()).toContain('another issuer')
  })

  test.each([
    ['nonce', 'another'],
    ['nonce', undefined],
    ['aud', 'another-client'],
    ['iss', 'https://other.example'],
    ['exp', 1],
    ['sub', undefined],
  ])('an ID token whose %s is %j is refused', async (claim, value) => {
    reissue({ [claim]: value })
    expect(await server.visit('ada')).toMatchObject(FAILED)
    expect(server.lastReason()).toContain(`"${claim}"`)
  })

  test('an ID token that is wrongly signed, unsigned or missing is refused', async () => {
    reissue({}, otherKey.privateKey)
    expect(await server.visit('ada')).toMatchObject(FAILED)
    expect(server.lastReason()).toContain('signature')

    edits.set('/token', (tokens) => ({
      ...tokens,
      id_token: new UnsecuredJWT(decodeJwt(tokens.id_token)).encode(),
    }))
    expect(await server.visit('ada')).toMatchObject(FAILED)
    expect(server.lastReason()).toContain('"alg"')

    edits.set('/token', (tokens) => ({ ...tokens, id_token: undefined }))
    expect(await server.visit('ada')).toMatchObject(FAILED)
    expect(server.lastReason()).toContain('"id_token"')
  })

  test.each([
    { scope: ['openid', 'profile'] },
    { scope: null, refresh_token: null },
    { expires_in: 'soon', refresh_token: '' },
  ])('%j beside the tokens does no harm, and excuses no wrong key', async (extra) => {
    edits.set('/token', (tokens) => ({ ...tokens, ...extra }))
    const visit = await server.visit('ada')
    expect((await submitOAuth(server, visit)).success).toBe(true)
    expect((await submitOAuth(server, visit)).errorCode).toBe('OAUTH_STATE_INVALID')

    reissue({}, otherKey.privateKey)
    const forge = edits.get('/token')
    edits.set('/token', async (tokens) => ({ ...(await forge(tokens)), ...extra }))
    expect(await server.visit('ada')).toMatchObject(FAILED)
    expect(server.lastReason()).toContain('signature')
  })

  test('a new signing key is fetched at once, and an outage there is an outage', async () => {
    const { id } = await server.signIn('ada')
    reissue({}, otherKey.privateKey, 'second')
    edits.set('/jwks', () => new Response('', { status: 503 }))
    expect(await server.visit('ada')).toMatchObject({
      ...FAILED,
      error: expect.stringContaining('unavailable'),
    })
    edits.set('/jwks', ({ keys }) => ({
      keys: [...keys, { ...otherKey.publicKey.export({ format: 'jwk' }), kid: 'second' }],
    }))
    expect((await server.signIn('ada')).id).toBe(id)
  })

  test.each([
    ['down', () => new Response('', { status: 503 })],
    ['about-someone-else', () => ({ sub: 'other', name: 'Other' })],
  ])('userinfo that is %s costs only the label', async (account, edit) => {
    edits.set('/me', edit)
    const { authMethods } = await server.signIn(account)
    expect(authMethods).toMatchObject([{ identifier: `${issuer.url}#${account}`, label: null }])
  })
})

describe('OAUTH_OIDC_SCOPE', () => {
  test('replaces the scope that is guessed for an issuer that lists none', async () => {
    edits.set(DISCOVERY, (metadata) => ({ ...metadata, scopes_supported: undefined }))
    const scopeOf = async (server) =>
      new URL((await startOAuth(server, 'OIDC')).url).searchParams.get('scope')
    expect(await scopeOf(await startWith(issuer))).toBe('openid profile email')

    const server = await startWith(issuer, { settings: { OAUTH_OIDC_SCOPE: 'openid,  user:read:email' } })
    expect(await scopeOf(server)).toBe('openid user:read:email')
    expect((await server.signIn('ada')).authMethods).toMatchObject([{ identifier: `${issuer.url}#ada` }])
    const elsewhere = await startOAuth(server, 'OIDC', { redirectUrl: 'https://elsewhere.example/' })
    expect(elsewhere.errorCode).toBe('DOMAIN_NOT_ALLOWED')
  })

  test.each([
    ['profile', 'must include openid'],
    ['openid "email"', 'not a scope'],
  ])('refuses %s', async (OAUTH_OIDC_SCOPE, problem) => {
    await expect(startWith(issuer, { settings: { OAUTH_OIDC_SCOPE } })).rejects.toThrow(problem)
  })
})

describe('discovery', () => {
  test('is shared and kept for an hour, but a failure is not kept', async () => {
    const clock = movableClock()
    const server = await startWith(issuer, { clock })
    edits.set(DISCOVERY, () => new Response('', { status: 502 }))
    expect(await startOAuth(server, 'OIDC')).toMatchObject({
      errorCode: 'OAUTH_PROVIDER_ERROR',
      error: 'The single sign-on service is unavailable. Try again shortly.',
    })
    edits.clear()
    const results = await Promise.all([1, 2, 3].map(() => startOAuth(server, 'OIDC')))
    expect(results.map((result) => result.success)).toEqual([true, true, true])
    expect(server.paths).toEqual([DISCOVERY, DISCOVERY])
    clock.advance(3601)
    await startOAuth(server, 'OIDC')
    expect(server.paths).toHaveLength(3)
  })

  test.each([
    [{ issuer: 'https://other.example' }, 'not for OAUTH_OIDC_ISSUER'],
    [{ authorization_endpoint: 'javascript:alert(1)' }, 'authorization_endpoint'],
    [{ token_endpoint: 'http://other.example/token' }, 'token_endpoint'],
    [{ jwks_uri: undefined }, 'jwks_uri'],
    [{ token_endpoint_auth_methods_supported: ['private_key_jwt'] }, 'client secret'],
  ])('refuses %j', async (change, reason) => {
    const server = await startWith(issuer)
    edits.set(DISCOVERY, (metadata) => ({ ...metadata, ...change }))
    expect((await startOAuth(server, 'OIDC')).errorCode).toBe('OAUTH_PROVIDER_ERROR')
    expect(server.lastReason()).toContain(reason)
  })

  test.each([
    [{ clientAuthMethods: ['client_secret_basic'] }, {}],
    [{ clientAuthMethods: ['client_secret_post'] }, { token_endpoint_auth_method: 'client_secret_post' }],
    [{ enabledJWA: { idTokenSigningAlgValues: ['HS256'] } }, { id_token_signed_response_alg: 'HS256' }],
  ])('works with an issuer that has only %j', async (configuration, client) => {
    const server = await startWith(await startIssuer(BASE_URL, configuration, client))
    expect((await server.signIn('ada')).authMethods).toMatchObject([{ type: 'OIDC' }])
  })
})
