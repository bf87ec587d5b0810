import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { createTokenVerifier } from '../../src/verify/index.js'
import { serviceToken } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const validFor = async (server, token, audience) =>
  (
    await server.call(
      'query($audience: String) { validateToken(audience: $audience) { valid } }',
      { audience },
      { token },
    )
  ).valid
const refusal = (code, words) => ({ code, message: expect.stringContaining(words) })

describe.each(databases)('on %s', (database) => {
  test("a service token has the session's claims, its own audience and ten minutes", async () => {
    const [wallet, clock] = [newWallet(), movableClock()]
    const server = await startServer({
      database,
      clock,
      settings: { JWT_AUDIENCE: 'members', JWT_CLAIMS: '{"role":"authenticated"}' },
      hooks: { claims: () => ({ plan: 'gold', aud: 'everyone', type: 'auth' }) },
      roles: { team: [{ members: [wallet.address] }] },
    })
    const first = await signIn(server, wallet)
    await server.db((db) => db.updateTable('users').set({ external_id: 'old-7' }).execute())
    const { token } = await server.refresh(first.token)
    const service = (await serviceToken(server, token, 'vendor')).token
    const [own, { iat }] = [decodeJwt(token), decodeJwt(service)]
    expect(own).toMatchObject({ external_id: 'old-7', plan: 'gold', roles: ['team'] })
    expect(decodeJwt(service)).toEqual({
      ...own,
      type: 'service',
      aud: 'vendor',
      jti: expect.not.stringContaining(own.jti),
      iat,
      exp: iat + 600,
    })

    for (const other of [undefined, null, '', 'members', 'Vendor'])
      expect(await validFor(server, service, other)).toBe(false)
    expect(await validFor(server, token, 'members')).toBe(false)
    expect(await validFor(server, service, 'vendor')).toBe(true)
    expect((await server.me(service)).error).toContain('service token')
    clock.advance(600)
    expect(await validFor(server, service, 'vendor')).toBe(false)
  })
})

test('it ends with its session, and with the wallet that it names', async () => {
  const mailer = createOutbox()
  const server = await startServer({ mailer })
  const { token } = await signIn(server)
  await linkEmail(server, mailer, token, 'ada@example.com')
  const [byEmail, leaving] = [
    await signInByEmail(server, mailer, 'ada@example.com'),
    await server.refresh(token),
  ]
  const [named, left] = [await serviceToken(server, byEmail.token), await serviceToken(server, leaving.token)]
  await server.logout(leaving.token)
  expect([
    await validFor(server, left.token, 'vendor'),
    await validFor(server, named.token, 'vendor'),
  ]).toEqual([false, true])
  await server.unlink(byEmail.token, (await server.me(byEmail.token)).authMethods[0].id)
  expect(await validFor(server, named.token, 'vendor')).toBe(false)
})

test.each(['TOKEN_TTL_SECONDS', 'SESSION_MAX_AGE_SECONDS'])('it lasts no longer than %s', async (name) => {
  const server = await startServer({ settings: { [name]: '120' } })
  const { token } = await signIn(server)
  expect(decodeJwt((await serviceToken(server, token)).token).exp).toBe(decodeJwt(token).exp)
})

test('cookie mode gives it in the answer, and leaves the cookies alone', async () => {
  const server = await startServer({ settings: { SESSION_COOKIE: 'on' } })
  const browser = cookieClient(server.url)
  await signIn(browser)
  const before = browser.cookie()
  expect(await validFor(server, (await serviceToken(browser)).token, 'vendor')).toBe(true)
  expect(browser.cookie()).toBe(before)
})

test('an audience that names nothing is refused', async () => {
  const server = await startServer()
  const { token } = await signIn(server)
  for (const audience of ['', ' ', 'a b', 'a\0', 'x'.repeat(257)])
    expect(await serviceToken(server, token, audience)).toMatchObject({ errorCode: 'INVALID_INPUT' })
})

test('siwegate/verify takes one only where it was asked to, and for its own audience', async () => {
  const server = await startServer({ settings: { JWT_AUDIENCE: 'vendor' } })
  const { token } = await signIn(server)
  const service = (await serviceToken(server, token)).token
  const verifier = (options) => createTokenVerifier({ issuer: server.url, ...options })
  for (const options of [{}, { audience: 'vendor' }])
    await expect(verifier(options).verify(service)).rejects.toMatchObject(
      refusal('UNAUTHORIZED', 'not a sign-in'),
    )
  await expect(verifier({ serviceAudience: 'other' }).verify(service)).rejects.toMatchObject(
    refusal('UNAUTHORIZED', 'not meant for "other"'),
  )

  const strict = verifier({ serviceAudience: 'vendor', checkRevocation: true })
  expect(await strict.verify(service)).toMatchObject({ type: 'service', userId: 1 })
  await expect(strict.verify(token)).rejects.toMatchObject(refusal('UNAUTHORIZED', 'not a service token'))
  await server.logout(token)
  await expect(strict.verify(service)).rejects.toMatchObject(refusal('UNAUTHORIZED', 'has ended'))

  for (const bad of [
    { serviceAudience: undefined },
    { serviceAudience: '' },
    { serviceAudience: 'a', audience: 'a' },
  ])
    expect(() => verifier(bad)).toThrow(/serviceAudience/)
})

test('auth_time is the time of the proof, through refreshes, and maxAge goes by it', async () => {
  const clock = movableClock()
  const server = await startServer({ clock, hooks: { claims: () => ({ auth_time: 2 ** 40 }) } })
  const first = await signIn(server)
  const { iat } = decodeJwt(first.token)
  clock.advance(400)
  const { token } = await server.refresh(first.token)
  expect(decodeJwt(token).auth_time).toBe(iat)
  const headers = new Headers({ authorization: `Bearer ${token}` })
  expect((await server.auth.getSession(headers)).authTime).toBe(iat)

  const verifier = createTokenVerifier({ issuer: server.url, clock })
  expect((await verifier.verifyRequest(headers, { maxAge: 500 })).userId).toBe(1)
  await expect(verifier.verifyRequest(headers, { maxAge: 300 })).rejects.toMatchObject({
    code: 'REAUTH_REQUIRED',
  })
  for (const maxAge of [undefined, Number.NaN, -1, '300'])
    await expect(verifier.verifyRequest(headers, { maxAge })).rejects.toThrow(TypeError)
})
