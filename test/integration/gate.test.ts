import express from 'express'
import { expect, test } from 'vitest'
import { apiAt } from '../support/api.js'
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

const linksOn = (html: string) =>
  Object.fromEntries(
    [...html.matchAll(/<a href="(.*?)">(.*?)</g)].map(([, url, text]) => [
      text,
      url.replace(/&#38;|&amp;/g, '&'),
    ]),
  )

test('the 403 page names who is signed in, and its advice fits them', async () => {
  const rpc = await listen((_request, response) => response.writeHead(503).end())
  const site = await startServer({
    mailer,
    settings: { WEB3_RPC_1: rpc.origin },
    roles: {
      list: [{ members: [member.address] }],
      holder: [{ all: [{ members: [member.address] }, { erc721: newWallet().address, chain: 1 }] }],
    },
  })
  const wallet = newWallet()
  const byWallet = [await signIn(site, wallet), `${wallet.address.slice(0, 6)}…${wallet.address.slice(-4)}`]
  const byEmail = [await signInByEmail(site, mailer, 'bob@example.com'), 'bob@example.com']
  for (const [[{ token }, name], role, text, query] of [
    [byWallet, 'list', 'Add another wallet', '&add=wallet'],
    [byWallet, 'holder', 'Add another wallet', '&add=wallet'],
    [byEmail, 'list', 'Open your account', ''],
    [byEmail, 'holder', 'Add a wallet', '&add=wallet'],
  ]) {
    const html = await (
      await askGate(site, `gate/${role}`, token, { 'x-original-url': `${site.url}/a` })
    ).text()
    expect(html).toContain(`Signed in as <bdi>${name}</bdi>`)
    expect(Object.entries(linksOn(html))[0]).toEqual([
      text,
      `${site.url}/?view=account${query}&return_to=${encodeURIComponent(`${site.url}/a`)}`,
    ])
    // No form could end a Bearer session.
    expect(html).not.toContain('<form')
  }
})

test('its way back is a page of ours, but neither the refused one nor the sign-in page', async () => {
  const app = 'https://app.example'
  const site = await startServer({
    settings: { BASE_URL: `${app}/siwegate`, WEB3_ALLOWED_SIWE_ORIGINS: app },
    roles: { team: [{ members: [member.address] }] },
  })
  const api = apiAt(`${site.url}/siwegate`)
  const { token } = await signIn(api, newWallet(), { domain: 'app.example' })
  for (const [wanted, referer, back] of [
    [`${app}/a`, `${app}/b?c`, `${app}/b?c`],
    [`${app}/a`, `${app}/a`, `${app}/`],
    [`${app}/a`, `${app}/siwegate/?return_to=a`, `${app}/`],
    [`${app}/a`, 'https://evil.example/', `${app}/`],
    [`${app}/`, '', undefined],
    ['javascript:alert(1)', '', undefined],
  ]) {
    const shown = await askGate(api, 'gate/team', token, { 'x-original-url': wanted, referer })
    expect([shown.status, linksOn(await shown.text())['Back to siwegate']]).toEqual([403, back])
  }
})

test('its logout takes only a POST from an allowed origin, and outlasts the token', async () => {
  const { cookie } = await cookieOf(newWallet())
  clock.advance(2 * 86_400)
  const html = await (await askGate(server, 'gate/team', undefined, { ...FORWARDED, cookie })).text()
  const [, action] = /<form method="post" action="(.*?)"/.exec(html)
  const send = (method: string, headers = {}) =>
    fetch(action, { method, headers: { cookie, ...headers }, redirect: 'manual' })
  const status = async () => (await askGate(server, 'check', undefined, { cookie })).status

  expect((await send('GET', { origin: server.url })).status).toBe(404)
  for (const headers of [{}, { origin: 'null' }, { origin: 'https://evil.example' }]) {
    const refused = await send('POST', headers)
    expect([refused.status, refused.headers.getSetCookie()]).toEqual([403, []])
    expect(await refused.text()).toContain('DOMAIN_NOT_ALLOWED')
  }
  expect(await status()).toBe(200)

  // The second time, as from another tab, there is no session left.
  for (const { status, headers } of [
    await send('POST', { origin: server.url }),
    await send('POST', { origin: server.url }),
  ]) {
    expect([status, headers.get('location')]).toEqual([
      303,
      `${server.url}/?logged_out=1&${new URL(action).searchParams}`,
    ])
    expect(headers.getSetCookie()).toEqual(Array(2).fill(expect.stringContaining('=; Max-Age=0')))
  }
  expect(await status()).toBe(401)
})

test('an unknown path shows a browser the way to the sign-in page, and a program JSON', async () => {
  const url = `${server.url}/login?return_to=%22%3E/a`
  for (const send of [fetch, (...request) => server.auth.fetch(new Request(...request))]) {
    const shown = await send(url, { headers: { accept: 'text/html,*/*' } })
    expect([shown.status, linksOn(await shown.text())]).toEqual([
      404,
      { 'Go to the sign-in page': '/?return_to=%22%3E%2Fa' },
    ])
    expect((await (await send(url)).json()).errors[0].extensions.code).toBe('NOT_FOUND')
  }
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
  asked.length = 0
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
