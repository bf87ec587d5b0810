import { createRemoteJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from 'jose'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createTokenVerifier } from '../../src/verify/index.js'
import { hasApacheOAuth2, startApache } from '../support/apache.js'
import { apiAt, serviceToken } from '../support/api.js'
import { runJson } from '../support/cli.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'

const DISCOVERY = '/.well-known/openid-configuration'
const FOR_OTHERS = { JWT_AUDIENCE: 'members', JWT_CLAIMS: '{"role":"authenticated"}' }

const tokenFrom = async (api) => (await signIn(api, newWallet(), { domain: DOMAIN })).token
const getJson = async (url) => (await fetch(url)).json()

describe.each(['ES256', 'RS256'])('under %s', (JWT_ALGORITHM) => {
  test("a service finds the keys from a token's issuer, under a path too", async () => {
    const { port, stop } = await startServer()
    await stop()
    const issuer = `http://localhost:${port}/auth`
    await startServer({ port, settings: { ...FOR_OTHERS, JWT_ALGORITHM, BASE_URL: issuer } })
    const { token } = await signIn(apiAt(issuer))

    const metadata = await getJson(decodeJwt(token).iss + DISCOVERY)
    expect(metadata).toMatchObject({ issuer, id_token_signing_alg_values_supported: [JWT_ALGORITHM] })
    const rules = { issuer, audience: 'members', algorithms: [JWT_ALGORITHM] }
    const { payload } = await jwtVerify(token, createRemoteJWKSet(new URL(metadata.jwks_uri)), rules)
    expect(payload).toMatchObject({ aud: 'members', role: 'authenticated' })
    expect((await getJson(metadata.jwks_uri)).keys).toEqual([
      expect.not.objectContaining({ d: expect.anything() }),
    ])
  })

  test.runIf(hasApacheOAuth2)(
    "Apache's mod_oauth2 takes the token by discovery, and checks its claims",
    async () => {
      const server = await startServer({ settings: { ...FOR_OTHERS, JWT_ALGORITHM } })
      const url = await startApache([
        'AuthType oauth2',
        `OAuth2TokenVerify metadata http://127.0.0.1:${server.port}${DISCOVERY} verify.exp=required`,
        '<RequireAll>',
        `Require oauth2_claim iss:${server.url}`,
        'Require oauth2_claim aud:members',
        'Require oauth2_claim role:authenticated',
        '</RequireAll>',
      ])
      const statusWith = async ({ token }) =>
        (await fetch(url, { headers: { authorization: `Bearer ${token}` } })).status
      const { token } = await signIn(server)
      expect(await statusWith({ token })).toBe(200)
      expect(await statusWith(await serviceToken(server, token, 'members'))).toBe(200)
      expect(await statusWith(await serviceToken(server, token, 'others'))).toBe(401)

      // The same issuer, once with its keys and another audience, and once with other keys.
      const settings = { ...server.settings, BASE_URL: server.url }
      const sibling = await startServer({
        directory: server.directory,
        settings: { ...settings, JWT_AUDIENCE: 'others' },
      })
      for (const other of [sibling, await startServer({ settings })]) {
        expect(await statusWith(await signIn(other, newWallet(), { domain: new URL(server.url).host }))).toBe(
          401,
        )
      }
    },
  )
})

test('the hook wins over a fixed claim, and JWT_AUDIENCE over the hook', async () => {
  const hooks = { claims: () => ({ role: 'admin', aud: 'from-hook' }) }
  const claimsWith = async (settings) =>
    decodeJwt((await signIn(await startServer({ hooks, settings }))).token)
  const JWT_CLAIMS = '{"role":"user","https://hasura.io/jwt/claims":{"x-hasura-allowed-roles":["user"]}}'
  expect(await claimsWith({ JWT_CLAIMS, JWT_AUDIENCE: 'a, b' })).toMatchObject({
    role: 'admin',
    aud: ['a', 'b'],
    'https://hasura.io/jwt/claims': { 'x-hasura-allowed-roles': ['user'] },
  })
  expect((await claimsWith({})).aud).toBe('from-hook')
})

test('siwegate/verify takes RS256, and checks the audience when it is given one', async () => {
  const server = await startServer({ settings: { JWT_ALGORITHM: 'RS256', JWT_AUDIENCE: 'a,b' } })
  const { token } = await signIn(server)
  const check = (options) => createTokenVerifier({ issuer: server.url, ...options }).verify(token)
  for (const options of [{}, { audience: 'b' }]) expect((await check(options)).userId).toBe(1)
  await expect(check({ audience: 'c' })).rejects.toMatchObject({
    code: 'UNAUTHORIZED',
    message: expect.stringContaining('not meant for "c"'),
  })
  expect(() => check({ audience: undefined })).toThrow(/JWT_AUDIENCE/)
})

describe.each(databases)('on %s', (kind) => {
  test('changing the algorithm or the audience logs nobody out, there and back', async () => {
    const [env, tokens] = [newDeployment(kind), []]
    for (const JWT_ALGORITHM of ['ES256', 'RS256', 'RS256', 'ES256']) {
      const server = await startServer({ settings: { ...env, JWT_ALGORITHM, JWT_AUDIENCE: JWT_ALGORITHM } })
      tokens.push(await tokenFrom(server))
      expect(decodeProtectedHeader(tokens.at(-1)).alg).toBe(JWT_ALGORITHM)
      for (const token of tokens) expect((await server.validate(token)).valid).toBe(true)
    }
    expect((await runJson(['keys', 'list'], { env })).data.keys).toMatchObject([
      { algorithm: 'ES256', state: 'signing' },
      { algorithm: 'RS256', state: 'retired' },
      { algorithm: 'ES256', state: 'retired' },
    ])
  })

  test('keys rotate --after publishes a key at once, and it signs only after that long', async () => {
    const [env, clock] = [{ ...newDeployment(kind), JWT_ALGORITHM: 'RS256' }, movableClock()]
    const server = await startServer({ settings: env, clock })
    const { id } = (await runJson(['keys', 'rotate', '--after', '1800'], { env })).data
    await waitFor(async () => (await getJson(`${server.url}/.well-known/jwks.json`)).keys[0].kid === id)

    clock.advance(1700)
    expect(decodeProtectedHeader(await tokenFrom(server)).kid).not.toBe(id)
    clock.advance(100)
    expect(decodeProtectedHeader(await tokenFrom(server))).toMatchObject({ kid: id, alg: 'RS256' })
  })
})

test.each([['--after', 'soon'], ['--after=-1'], ['--after', '5', '--revoke-old']])(
  'keys rotate refuses %s %s',
  async (...flags) => {
    expect((await runJson(['keys', 'rotate', ...flags])).error).toMatchObject({
      code: 'USAGE',
      message: expect.stringContaining('--after'),
    })
  },
)

test("siwegate/verify finds a new key after its machine's clock is set back", async () => {
  const env = newDeployment('sqlite')
  const server = await startServer({ settings: env })
  const verifier = createTokenVerifier({ issuer: env.BASE_URL, serverUrl: server.url })
  await verifier.verify(await tokenFrom(server))
  const { id } = (await runJson(['keys', 'rotate', '--after', '0'], { env })).data
  const token = await waitFor(async () => {
    const latest = await tokenFrom(server)
    return decodeProtectedHeader(latest).kid === id && latest
  })

  const setBack = vi.spyOn(Date, 'now').mockReturnValue(Date.now() - 3_600_000)
  onTestFinished(() => setBack.mockRestore())
  expect((await verifier.verify(token)).type).toBe('auth')
})
