import express from 'express'
import { expect, test } from 'vitest'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, signInByEmail } from '../support/email.js'
import { listen } from '../support/listen.js'
import { movableClock, startServer } from '../support/server.js'
import { askGate } from '../support/tokens.js'
import { newWallet, signIn } from '../support/wallet.js'

const member = newWallet()
const [mailer, clock] = [createOutbox(), movableClock()]
const asked: string[] = []
const server = await startServer({
  mailer,
  clock,
  settings: { SESSION_COOKIE: 'on' },
  roles: {
    team: [{ members: [member.address], name: '<b>the team</b>' }],
    'app:read': [{ members: [member.address] }],
  },
  hooks: { authorize: ({ action }) => ({ allow: asked.push(action) > 0 }) },
})
const identityOf = ({ status, headers }: Response) => [
  status,
  ...['user', 'wallet', 'roles'].map((name) => headers.get(`x-auth-${name}`)),
]
const FORWARDED = {
  'x-forwarded-proto': 'https',
  'x-forwarded-host': 'app.example',
  'x-forwarded-uri': '/a%20b?x=1&y=2,3',
}

async function cookieOf(wallet) {
  const browser = cookieClient(server.url)
  await signIn(browser, wallet)
  return { browser, cookie: browser.cookie() }
}

test.each([
  'check',
  'gate',
  'check/team',
  'check/team/',
  'gate/app%3Aread?role=other',
  'gate/team/-/notes/1?x=1',
  'gate/team/-/',
  'check/-/taem',
])('%s lets a member in', async (path) => {
  const { token } = await signIn(server, member)
  const expected = [200, String((await server.me(token)).id), member.address.toLowerCase(), 'app:read,team']
  const { cookie } = await cookieOf(member)
  expect(identityOf(await askGate(server, path, token))).toEqual(expected)
  expect(identityOf(await askGate(server, path, token, {}, 'POST'))).toEqual(expected)
  expect(identityOf(await askGate(server, path, "the-app's-own", { cookie }))).toEqual(expected)
})

test('a 200 has all three headers, even when they are empty', async () => {
  const { token } = await signInByEmail(server, mailer, 'ada@example.com')
  expect(identityOf(await askGate(server, 'check', token))).toEqual([
    200,
    expect.stringMatching(/^\d+$/),
    '',
    '',
  ])
})

test('a visitor gets a 401, or is sent to the page with the way back', async () => {
  const refused = await askGate(server, 'check/team')
  expect([refused.status, (await refused.json()).errors[0].extensions.code]).toEqual([401, 'UNAUTHORIZED'])

  const sent = await askGate(server, 'gate/team', undefined, FORWARDED)
  expect(sent.status).toBe(302)
  const page = new URL(sent.headers.get('location'))
  expect([page.origin, page.searchParams.get('return_to')]).toEqual([
    server.url,
    'https://app.example/a%20b?x=1&y=2,3',
  ])
  expect((await askGate(server, 'gate')).headers.get('location')).toBe(`${server.url}/`)
})

test('a user without the role gets a 403 that says what is needed, as text', async () => {
  const { token } = await signIn(server)
  const refused = await askGate(server, 'check/team', token)
  expect([refused.status, (await refused.json()).errors[0].extensions.code]).toEqual([403, 'ROLE_REQUIRED'])

  const shown = await askGate(server, 'gate/team', token, FORWARDED)
  expect(identityOf(shown)).toEqual([403, null, null, null])
  const html = await shown.text()
  expect(html).toContain('the team')
  expect(html).not.toContain('<b>')
})

test("Envoy's and ingress-nginx's requests lead back to the visitor's URL, whose path chooses no role", async () => {
  const returnTo = (answer) => new URL(answer.headers.get('location')).searchParams.get('return_to')
  for (const prefix of ['gate/team/-', 'gate/-']) {
    const sent = await askGate(server, `${prefix}/a%20b/-/?x=1`, undefined, { 'x-forwarded-proto': 'http' })
    expect(returnTo(sent)).toBe(`${server.url}/a%20b/-/?x=1`)
  }
  const wanted = `${server.url}/notes?x=1&y=2`
  expect(returnTo(await askGate(server, 'gate', undefined, { 'x-original-url': wanted }))).toBe(wanted)
  const pageFor = async (url) => (await fetch(`${server.url}/?rd=${encodeURIComponent(url)}`)).text()
  expect(await pageFor(wanted)).toContain(`"returnTo":"${wanted}"`)
  expect(await pageFor('https://evil.example/')).not.toContain('evil.example')

  const { token } = await signIn(server)
  for (const path of ['/', '/-', '/-/', '/app:read', '//'])
    expect((await askGate(server, `check/team/-${path}`, token)).status).toBe(403)
})

test("a wrong path is a 404 of our own, never an embedding app's fallback page", async () => {
  const app = express().use(server.auth.handler, (_request, response) => response.send('the app'))
  const { origin } = await listen(app)
  for (const path of ['check/', 'check/team/x'])
    expect((await askGate({ url: origin }, path)).status).toBe(404)
})

test("a URL that is too long to come back to leads to the app's first page", async () => {
  const sent = await askGate(server, 'gate', undefined, { ...FORWARDED, 'x-forwarded-uri': '/'.repeat(9000) })
  expect(new URL(sent.headers.get('location')).searchParams.get('return_to')).toBe('https://app.example/')
})

test('a role that does not exist lets nobody in', async () => {
  const { token } = await signIn(server, member)
  for (const path of [
    'check/taem',
    'gate/taem',
    'check/team/x',
    'check/%',
    'check/',
    'gate/',
    'check/?a',
    'check//',
    'check//team',
    'gate//-/notes',
    'gate/taem/-/notes',
    'gate/taem/-/team',
    'gate/team-/notes',
  ])
    expect((await askGate(server, path, token)).status).toBe(404)
})

test("a cookie counts for nothing from another site's page", async () => {
  const { cookie } = await cookieOf(member)
  expect((await askGate(server, 'check', undefined, { cookie, origin: 'https://evil.example' })).status).toBe(
    401,
  )
})

test('a request that the proxy has already refused never gets a 200', async () => {
  const { token } = await signIn(server, member)
  expect((await askGate(server, 'gate/team', token, { 'siwegate-refused': '1' })).status).toBe(503)
})

test('an expired token in a live session passes, is rechecked now and then, and ends with a logout', async () => {
  const { browser, cookie } = await cookieOf(member)
  const status = async () => (await askGate(server, 'check/team', undefined, { cookie })).status
  const rechecks = () => asked.filter((action) => action === 'refresh').length
  clock.advance(2 * 86_400)
  expect([await status(), await status(), rechecks()]).toEqual([200, 200, 1])
  clock.advance(301)
  expect([await status(), rechecks()]).toEqual([200, 2])
  await browser.logout()
  expect(await status()).toBe(401)
})

test('the routes are off without roles and cookies, and need no roles with cookies', async () => {
  expect((await askGate(await startServer(), 'check')).status).toBe(404)
  const plain = await startServer({ settings: { SESSION_COOKIE: 'on' } })
  const { token } = await signIn(plain)
  expect((await askGate(plain, 'check', token)).headers.get('x-auth-roles')).toBe('')
  expect((await askGate(plain, 'check/team', token)).status).toBe(404)
})
