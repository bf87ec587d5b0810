import { makeExecutableSchema } from '@graphql-tools/schema'
import express from 'express'
import { createHandler } from 'graphql-http/lib/use/http'
import { describe, expect, test } from 'vitest'
import { createTokenVerifier } from '../../src/verify/index.js'
import { cleanUpLater } from '../support/clean-up.js'
import { cookieClient } from '../support/cookies.js'
import { listen } from '../support/listen.js'
import { startPostgres } from '../support/postgres.js'
import { movableClock, startServer } from '../support/server.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const ON = { SESSION_COOKIE: 'on', TOKEN_TTL_SECONDS: '300' }

async function signedIn({ settings = {}, domain = undefined, ...options } = {}) {
  const clock = movableClock()
  const server = await startServer({ clock, ...options, settings: { ...ON, ...settings } })
  const browser = cookieClient(server.url)
  await signIn(browser, newWallet(), { domain })
  return { server, browser, clock, headers: new Headers({ cookie: `theme=dark; ${browser.cookie()}; x` }) }
}

describe('getSession', () => {
  test('reads the cookie from Headers, a Request and an Express request, unless there is a Bearer token', async () => {
    const { server, headers } = await signedIn()
    const app = await listen(
      express().use(async (request, response) => response.json(await server.auth.getSession(request))),
    )
    const expected = { userId: 1, authMethod: 'WEB3_WALLET' }
    expect(await server.auth.getSession(headers)).toMatchObject(expected)
    expect(await server.auth.getSession(new Request(server.url, { headers }))).toMatchObject(expected)
    expect(await (await fetch(app.origin, { headers })).json()).toMatchObject(expected)

    headers.set('authorization', `Bearer ${(await signIn(server)).token}`)
    expect(await server.auth.getSession(headers)).toMatchObject({ userId: 2 })
    headers.set('authorization', 'Bearer nonsense')
    expect(await server.auth.getSession(headers)).toBeNull()
  })

  test('ignores the cookie once the setting is off', async () => {
    const { server, headers } = await signedIn()
    const { auth } = await startServer({
      directory: server.directory,
      settings: { ...server.settings, SESSION_COOKIE: 'off' },
    })
    expect(await auth.getSession(headers)).toBeNull()
  })

  test('knows a visitor whose token has expired, for as long as a refresh would let them in', async () => {
    let verdict = () => ({ allow: true })
    const { server, headers, clock } = await signedIn({ hooks: { authorize: () => verdict() } })
    clock.advance(86_400)
    expect(await server.auth.getSession(headers)).toMatchObject({ userId: 1 })

    verdict = () => Promise.reject(new Error('down'))
    await expect(server.auth.getSession(headers)).rejects.toMatchObject({ code: 'SERVICE_UNAVAILABLE' })
    verdict = () => ({ allow: false })
    expect(await server.auth.getSession(headers)).toBeNull()
    verdict = () => ({ allow: true })
    expect(await server.auth.getSession(headers)).toBeNull()
  })
})

test('while the database is down nobody is told that they are signed out, and no cookie is cleared', async () => {
  const postgres = await startPostgres()
  cleanUpLater(postgres.stop)
  const { server, browser, headers, clock } = await signedIn({ settings: { DATABASE_URL: postgres.url } })
  clock.advance(86_400)
  await postgres.crash()
  for (const call of [browser.check, browser.refresh, browser.logout]) {
    expect((await call()).errorCode).toBe('SERVICE_UNAVAILABLE')
  }
  await expect(server.auth.getSession(headers)).rejects.toMatchObject({ code: 'SERVICE_UNAVAILABLE' })
  expect(browser.jar.size).toBe(2)
})

test("a middleware's own cookie is kept beside ours", async () => {
  const { auth, url } = await startServer({ settings: ON })
  const app = express().use((_request, response, next) => next(void response.cookie('theme', 'dark')))
  const browser = cookieClient((await listen(app.use(auth.handler))).origin)
  await signIn(browser, newWallet(), { domain: new URL(url).host })
  expect([...browser.jar.keys()]).toEqual(['theme', 'siwegate_token', 'siwegate_refresh'])
})

describe("in an app's own schema", () => {
  async function startApp(canSetCookies: boolean) {
    const { server, origin } = await listen()
    const clock = movableClock()
    const { auth, ...standalone } = await startServer({
      clock,
      settings: { ...ON, WEB3_ALLOWED_SIWE_ORIGINS: origin },
    })
    const schema = auth.applyAuthDirective(
      makeExecutableSchema({
        typeDefs: [auth.typeDefs, 'type Query { whoami: Int @auth  refreshSession: Int @auth }'],
        resolvers: [
          auth.resolvers,
          { Query: { whoami: async (_, __, { siwegate }) => (await siwegate.session()).userId } },
        ],
      }),
    )
    server.on('request', (request, response) => {
      const setCookie = canSetCookies ? (cookie) => response.appendHeader('set-cookie', cookie) : undefined
      createHandler({ schema, context: () => ({ ...auth.context(request, { setCookie }) }) })(
        request,
        response,
      )
    })
    return { browser: cookieClient(origin), clock, standalone }
  }

  test('cookie mode signs in, guards fields, and refreshes after the expiry', async () => {
    const { browser, clock } = await startApp(true)
    expect(await signIn(browser)).toMatchObject({ success: true, token: null })
    expect(await browser.call('{ whoami }')).toBe(1)
    expect((await browser.call('{ whoami }', {}, { headers: { 'siwegate-session': '' } })).errorCode).toBe(
      'UNAUTHORIZED',
    )

    clock.advance(86_400)
    for (const query of ['{ whoami }', '{ refreshSession }'])
      expect((await browser.call(query)).errorCode).toBe('UNAUTHORIZED')
    expect((await browser.refresh()).success).toBe(true)
    expect(await browser.call('{ whoami }')).toBe(1)
  })

  test('without setCookie a sign-in says what to add, and keeps its nonce', async () => {
    const { browser, standalone } = await startApp(false)
    const signed = await signedMessage(browser, newWallet())
    expect(await submit(browser, signed)).toMatchObject({
      errorCode: 'METHOD_NOT_CONFIGURED',
      error: expect.stringContaining('setCookie'),
    })
    expect((await submit(standalone, signed)).success).toBe(true)
  })
})

describe('siwegate/verify', () => {
  const refused = (message) => ({ code: 'UNAUTHORIZED', message: expect.stringContaining(message) })

  test('reads the cookie only when asked to, and only from an allowed origin', async () => {
    const { server, headers, clock } = await signedIn()
    const cookie = { allowedOrigins: ['HTTPS://app.example.com/'] }
    const verifier = createTokenVerifier({ issuer: server.url, cookie, clock })
    await expect(createTokenVerifier({ issuer: server.url }).verifyRequest(headers)).rejects.toMatchObject(
      refused('Bearer'),
    )
    for (const request of [
      headers,
      new Request(server.url, { headers }),
      { headers: Object.fromEntries(headers) },
      // As Koa's.
      { get: (name) => headers.get(name) ?? '' },
    ]) {
      expect((await verifier.verifyRequest(request)).userId).toBe(1)
    }

    headers.set('origin', 'https://elsewhere.example')
    await expect(verifier.verifyRequest(headers)).rejects.toMatchObject(refused('allowedOrigins'))
    headers.set('origin', 'https://app.example.com')
    expect((await verifier.verifyRequest(headers)).userId).toBe(1)
    clock.advance(301)
    await expect(verifier.verifyRequest(headers)).rejects.toMatchObject(refused('expired'))
  })

  test('takes a cookie that sibling hosts can set only if told that it is shared', async () => {
    const issuer = 'https://auth.example.com'
    const settings = { BASE_URL: issuer, COOKIE_DOMAIN: 'example.com' }
    const { server, headers } = await signedIn({ settings, domain: 'auth.example.com' })
    const check = (shared) =>
      createTokenVerifier({
        issuer,
        serverUrl: server.url,
        cookie: { allowedOrigins: [], shared },
      }).verifyRequest(headers)
    expect((await check(true)).userId).toBe(1)
    await expect(check(false)).rejects.toMatchObject(refused('COOKIE_DOMAIN'))
  })

  test.each([true, {}, { allowedOrigins: 'https://a.example' }, { allowedOrigins: ['*'] }])(
    'refuses the option cookie: %j',
    (cookie) => {
      expect(() => createTokenVerifier({ issuer: 'https://auth.example.com', cookie })).toThrow(
        /cookie\.allowedOrigins/,
      )
    },
  )
})
