import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import {
  createRemoteJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  generateKeyPair,
  jwtVerify,
  SignJWT,
  UnsecuredJWT,
} from 'jose'
import { describe, expect, test } from 'vitest'
import { databases, movableClock, startServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const KEY = 'a key for tests, of more than 32 characters'
const INVALID = { valid: false, userId: null, web3Wallet: null, authMethod: null }

describe.each(databases)('tokens on %s', (database) => {
  test('ES256: the JWKS verifies a token that has every claim', async () => {
    const server = await startServer({ database })
    const wallet = newWallet()
    const { token } = await signIn(server, wallet, { chainId: 8453 })
    const jwksUrl = new URL(`${server.url}/.well-known/jwks.json`)
    const { payload, protectedHeader } = await jwtVerify(token, createRemoteJWKSet(jwksUrl))
    const { id } = await server.me(token)
    expect(payload).toEqual({
      type: 'auth',
      userId: id,
      web3_wallet: wallet.address.toLowerCase(),
      auth_method: 'WEB3_WALLET',
      auth_time: payload.iat,
      chain_id: 8453,
      iss: server.url,
      sub: String(id),
      sid: (await server.sessions(token))[0].id,
      jti: expect.stringMatching(/^[\w-]{36}$/),
      iat: expect.closeTo(Date.now() / 1000, -3),
      exp: Number(payload.iat) + 86_400,
    })
    const { keys } = await (await fetch(jwksUrl)).json()
    const [x, y] = [expect.any(String), expect.any(String)]
    expect(keys).toEqual([
      { kty: 'EC', crv: 'P-256', alg: 'ES256', use: 'sig', kid: protectedHeader.kid, x, y },
    ])
    const stored = await server.db((db) =>
      db.selectFrom('signing_keys').selectAll().executeTakeFirstOrThrow(),
    )
    expect(decodeProtectedHeader(stored.sealed_private_jwk)).toEqual({ alg: 'dir', enc: 'A256GCM' })
  })

  test('HS256: the encryption key itself verifies it, and nothing is published', async () => {
    const server = await startServer({
      database,
      settings: { JWT_ALGORITHM: 'hs256', SESSION_ENCRYPTION_KEY: KEY },
    })
    const { token } = await signIn(server)
    const { payload } = await jwtVerify(token, Buffer.from(KEY), { algorithms: ['HS256'] })
    expect(await (await fetch(`${server.url}/.well-known/jwks.json`)).json()).toEqual({ keys: [] })

    const resigned = (claims: object) =>
      new SignJWT({ ...payload, ...claims }).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(KEY))
    expect((await server.validate(await resigned({ jti: 'other' }))).valid).toBe(true)
    const edits = [
      { type: 'reset' },
      { iss: 'https://other.example' },
      { userId: 99 },
      { sid: 'none' },
      { exp: undefined },
      { web3_wallet: '0x1' },
    ]
    for (const claims of edits) expect(await server.validate(await resigned(claims))).toEqual(INVALID)
  })

  test('forged and malformed tokens are invalid', async () => {
    const server = await startServer({ database, settings: { SESSION_ENCRYPTION_KEY: KEY } })
    const { token } = await signIn(server)
    const claims = decodeJwt(token)
    const header = decodeProtectedHeader(token)
    const { privateKey } = await generateKeyPair('ES256')
    const [head, , signature] = token.split('.')
    const forgeries = [
      undefined,
      'junk',
      'a.b.c',
      new UnsecuredJWT(claims).encode(),
      await new SignJWT(claims).setProtectedHeader({ ...header, alg: 'HS256' }).sign(Buffer.from(KEY)),
      await new SignJWT(claims).setProtectedHeader({ ...header, alg: 'ES256' }).sign(privateKey),
      await new SignJWT(claims).setProtectedHeader({ alg: 'ES256', kid: 'unknown' }).sign(privateKey),
      [head, Buffer.from(JSON.stringify({ ...claims, exp: 2e9 })).toString('base64url'), signature].join('.'),
    ]
    for (const forgery of forgeries) {
      expect(await server.validate(forgery)).toEqual(INVALID)
      expect((await server.me(forgery)).errorCode).toBe('UNAUTHORIZED')
    }
  })

  test('a token expires, and refreshSession renews it until the maximum age', async () => {
    const clock = movableClock()
    const server = await startServer({
      database,
      clock,
      settings: { TOKEN_TTL_SECONDS: '1000', SESSION_MAX_AGE_SECONDS: '1500' },
    })
    const first = (await signIn(server)).token
    clock.advance(800)
    const second = (await server.refresh(first)).token
    expect(decodeJwt(second)).toMatchObject({
      sid: decodeJwt(first).sid,
      exp: Number(decodeJwt(first).iat) + 1500,
    })
    clock.advance(300)
    expect(await server.validate(first)).toEqual(INVALID)
    expect((await server.refresh(first)).errorCode).toBe('UNAUTHORIZED')
    expect(await server.sessions(second)).toHaveLength(1)
    clock.advance(401)
    expect((await server.refresh(second)).errorCode).toBe('UNAUTHORIZED')
  })

  test('sessions are listed, revoked one by one, and logged out everywhere', async () => {
    const server = await startServer({ database })
    const wallet = newWallet()
    const open = async (agent: string) =>
      (await signIn(server, wallet, { headers: { 'user-agent': agent } })).token
    const [laptop, phone, tablet, desk] = [
      await open('laptop'),
      await open("phone'); --"),
      await open('tablet'),
      await open('desk'),
    ]
    const stranger = (await signIn(server)).token
    const valid = () =>
      Promise.all(
        [laptop, phone, tablet, desk, stranger].map(async (token) => (await server.validate(token)).valid),
      )

    const listed = await server.sessions(laptop)
    expect(listed.map(({ userAgent, current }) => [userAgent, current])).toEqual([
      ['desk', false],
      ['tablet', false],
      ["phone'); --", false],
      ['laptop', true],
    ])
    expect(Date.parse(listed[0].expiresAt) - Date.parse(listed[0].createdAt)).toBe(30 * 86_400_000)

    expect((await server.revoke(stranger, listed[2].id)).errorCode).toBe('NOT_FOUND')
    expect((await server.revoke(laptop, '')).errorCode).toBe('NOT_FOUND')
    expect((await server.revoke(laptop, listed[2].id)).success).toBe(true)
    expect(await valid()).toEqual([true, false, true, true, true])
    expect((await server.logout(tablet)).success).toBe(true)
    expect(await valid()).toEqual([true, false, false, true, true])
    expect((await server.logout(laptop, true)).success).toBe(true)
    expect(await valid()).toEqual([false, false, false, false, true])
  })
})

test('what is generated for development is private, and kept out of git', async () => {
  const { directory } = await startServer()
  const file = (name: string) => join(directory, '.siwegate', name)
  expect(statSync(file('encryption-key.pem')).mode & 0o777).toBe(0o600)
  expect(statSync(file('siwegate.db')).mode & 0o777).toBe(0o600)
  expect(readFileSync(file('.gitignore'), 'utf8')).toBe('*\n')
})
