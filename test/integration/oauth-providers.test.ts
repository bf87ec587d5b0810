import type { ServerResponse } from 'node:http'
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { openCallback, s256, startOAuth, submitOAuth } from '../support/oauth.js'
import { QUIRKS } from '../support/oauth-quirks.js'
import { newPerson, type StandIns, startStandIns } from '../support/oauth-stand-ins.js'
import { databases, startServer, type TestServer } from '../support/server.js'

const PROVIDERS = Object.keys(QUIRKS)
const FAILED = { status: 302, code: null, errorCode: 'OAUTH_PROVIDER_ERROR' }
const failedAt = (provider: string) => ({ ...FAILED, status: QUIRKS[provider].posts ? 303 : 302 })

let standIns: StandIns
beforeAll(async () => {
  standIns = await startStandIns()
})
afterEach(() => {
  standIns.faults.clear()
  vi.restoreAllMocks()
})

const lastReason = (server: TestServer) =>
  server.logs.findLast((line) => line.operation === 'oauthCallback')?.reason

describe.each(databases)('named providers on %s', (database) => {
  let server: TestServer
  beforeAll(async () => {
    server = await startServer({ database, settings: standIns.settings, fetch: standIns.fetch })
  })
  const signIn = async (provider: string, person: object) =>
    (await submitOAuth(server, await standIns.visit(server, provider, newPerson(person)))).token

  test.each(PROVIDERS)('%s signs in by id, whatever the name and email become', async (provider) => {
    // The same id at every provider, and still a new account each time.
    const me = await server.me(await signIn(provider, { id: '42' }))
    const label = provider === 'APPLE' ? 'ada@privaterelay.appleid.com' : 'ada'
    expect(me.authMethods).toMatchObject([{ type: provider, identifier: '42', label }])

    const again = await signIn(provider, { id: '42', name: 'renamed', email: 'new@example.com' })
    expect(await server.validate(again)).toEqual({
      valid: true,
      userId: me.id,
      web3Wallet: null,
      authMethod: provider,
    })
  })

  test('a Discord id keeps every digit', async () => {
    const { authMethods } = await server.me(await signIn('DISCORD', { id: '1234567890123456789' }))
    expect(authMethods).toMatchObject([{ identifier: '1234567890123456789' }])
  })

  test('a label is short and has no control characters', async () => {
    const token = await signIn('TIKTOK', { name: ` A\u0000da\r\n\u202e<b>\ud800 ${'😀'.repeat(100)}` })
    expect((await server.me(token)).authMethods[0].label).toBe(`Ada <b> ${'😀'.repeat(56)}`)
  })
})

describe('what providers send', () => {
  let server: TestServer
  beforeAll(async () => {
    server = await startServer({ settings: standIns.settings, fetch: standIns.fetch })
  })
  const callbackFor = async (provider: string) =>
    standIns.consent((await startOAuth(server, provider)).url, newPerson())

  test.each(Object.entries(QUIRKS))(
    '%s gets our own PKCE challenge if it takes one',
    async (provider, { pkce }) => {
      const started = await startOAuth(server, provider)
      const query = new URL(started.url).searchParams
      expect(started.provider).toBe(provider)
      expect(query.get('redirect_uri')).toBe(`${server.url}/auth/callback/${provider.toLowerCase()}`)
      expect(query.has('code_challenge')).toBe(pkce === 'supported' || pkce === 'required')
      expect(started.url).not.toContain(s256(started.codeVerifier))
      expect(started.url).not.toContain('+')
    },
  )

  test.each(PROVIDERS)('%s: denied consent', async (provider) => {
    const answer = await standIns.visit(server, provider)
    expect(answer).toMatchObject({
      ...failedAt(provider),
      error: expect.stringContaining('did not get your consent'),
    })
    expect(lastReason(server)).toBe(
      `${provider}: the callback came with ${QUIRKS[provider].denial ?? 'access_denied'}`,
    )
  })

  test.each(PROVIDERS)('%s: a refused code is logged by its error code alone', async (provider) => {
    const callback = await callbackFor(provider)
    callback.searchParams.set('code', 'made-up-code')
    expect(await openCallback(callback)).toMatchObject({
      ...failedAt(provider),
      error: expect.stringContaining('refused'),
    })
    expect(lastReason(server)).toMatch(/answered HTTP (200|400) with (invalid_grant|100)$/)
    expect(JSON.stringify(server.logs)).not.toMatch(/made-up-code|client_secret/)
  })

  test("a code from one attempt does not pass with another's state", async () => {
    const [mine, theirs] = [await callbackFor('GITHUB'), await callbackFor('GITHUB')]
    mine.searchParams.set('code', theirs.searchParams.get('code'))
    expect(await openCallback(mine)).toMatchObject(FAILED)
  })

  test('a callback that names another issuer is refused before its code is sent anywhere', async () => {
    const callback = await callbackFor('GITHUB')
    callback.searchParams.set('iss', 'https://accounts.google.com')
    const calls = standIns.requested.length
    expect(await openCallback(callback)).toMatchObject(FAILED)
    expect(standIns.requested).toHaveLength(calls)
  })

  test("Google's issuer may lack its scheme, and GitHub's may be absent", async () => {
    const [google, github] = [await callbackFor('GOOGLE'), await callbackFor('GITHUB')]
    google.searchParams.set('iss', 'accounts.google.com')
    github.searchParams.delete('iss')
    for (const callback of [google, github]) expect((await openCallback(callback)).code).toHaveLength(43)
  })

  test.each([undefined, '', {}, 2 ** 53, 'a\u0000b', 'x'.repeat(256)])('the id %j is refused', async (id) => {
    expect(await standIns.visit(server, 'GOOGLE', newPerson({ id }))).toMatchObject(FAILED)
    expect(lastReason(server)).toBe('GOOGLE: the profile has no usable id')
  })

  test("TikTok's profile error comes with HTTP 200", async () => {
    const body = { data: {}, error: { code: 'scope_not_authorized' } }
    standIns.faults.set(QUIRKS.TIKTOK.profile, (response) => response.end(JSON.stringify(body)))
    expect(await standIns.visit(server, 'TIKTOK', newPerson())).toMatchObject(FAILED)
    expect(lastReason(server)).toContain('HTTP 200 with scope_not_authorized')
  })

  test.each([
    [
      402,
      { title: 'CreditsDepleted', detail: 'No credits.' },
      'CreditsDepleted',
      'X cannot be used on this site',
    ],
    [403, { title: 'Client Forbidden', reason: 'client-not-enrolled' }, 'client-not-enrolled', 'X refused'],
    [401, { title: 'Bad token dGhlLXRva2Vu' }, 'an unknown error', 'X refused'],
  ])("X's HTTP %i is logged with its cause, and no free text", async (status, body, cause, words) => {
    standIns.faults.set(QUIRKS.X.profile, (response) => response.writeHead(status).end(JSON.stringify(body)))
    const answer = await standIns.visit(server, 'X', newPerson())
    expect(answer).toMatchObject({ ...FAILED, error: expect.stringContaining(words) })
    expect(lastReason(server)).toBe(`X: ${QUIRKS.X.profile} answered HTTP ${status} with ${cause}`)
  })

  const outages: [string, (response: ServerResponse) => void][] = [
    ['HTTP 503', (response) => response.writeHead(503).end('<html>')],
    ['HTTP 429', (response) => response.writeHead(429).end('{}')],
    ['could not be reached', (response) => response.destroy()],
    ['over 1 MiB', (response) => response.end(' '.repeat(2 ** 20 + 1))],
  ]
  describe.each(['token', 'profile'] as const)('at the %s endpoint', (endpoint) => {
    test.each(outages)('%s is an outage', async (reason, fault) => {
      standIns.faults.set(QUIRKS.FACEBOOK[endpoint], fault)
      const answer = await standIns.visit(server, 'FACEBOOK', newPerson())
      expect(answer).toMatchObject({ ...FAILED, error: 'Facebook is unavailable. Try again shortly.' })
      expect(lastReason(server)).toContain(reason)
      expect(lastReason(server)).not.toContain('appsecret_proof')
    })
  })

  test('a provider that stops in mid-answer is given up on', async () => {
    // The test says when the time is up, and so does not have to wait for it.
    const timer = new AbortController()
    vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(timer.signal)
    standIns.faults.set(QUIRKS.X.token, (response) =>
      response.write('{', () => timer.abort(new DOMException('', 'TimeoutError'))),
    )
    const answer = await standIns.visit(server, 'X', newPerson())
    expect(answer).toMatchObject({ ...FAILED, error: 'X is unavailable. Try again shortly.' })
    expect(lastReason(server)).toContain('did not answer within 10 s')
  })

  test('a redirect is not followed', async () => {
    const location = standIns.loopback(QUIRKS.GOOGLE.token)
    standIns.faults.set(QUIRKS.GITHUB.token, (response) => response.writeHead(307, { location }).end())
    expect(await standIns.visit(server, 'GITHUB', newPerson())).toMatchObject(FAILED)
    expect(standIns.requested.at(-1)).toBe(QUIRKS.GITHUB.token)
  })
})
