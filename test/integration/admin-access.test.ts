import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import express from 'express'
import { buildSchema, getIntrospectionQuery, getNamedType, isLeafType, isRequiredArgument } from 'graphql'
import { describe, expect, inject, test } from 'vitest'
import { adminTypeDefs } from '../../src/server/api/admin/type-defs.js'
import { ADMIN_KEY, adminAt } from '../support/admin.js'
import { cookieClient } from '../support/cookies.js'
import { listen } from '../support/listen.js'
import { ENCRYPTION_KEY, spawnServer } from '../support/process.js'
import { movableClock, startServer, tempDirectory } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { freePort, waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const boss = newWallet()
const roles = { admin: [{ members: [boss.address] }] }
const BOTH = { ADMIN_API_KEY: ADMIN_KEY, ADMIN_ROLE: 'admin' }
const PRODUCTION = {
  NODE_ENV: 'production',
  BASE_URL: 'https://auth.example.com',
  WEB3_ALLOWED_SIWE_ORIGINS: 'https://auth.example.com',
  SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY,
}
const [script] = readdirSync(new URL('../../dist/app/admin/assets', import.meta.url)).filter((name) =>
  name.endsWith('.js'),
)
const statusOf = async (url: string, init?: RequestInit) => (await fetch(url, init)).status

const schema = buildSchema(adminTypeDefs)
/** One operation for each root field, which selects all that can be reached from it. */
const operations = [schema.getQueryType(), schema.getMutationType()].flatMap((root) =>
  Object.values(root.getFields()).map((field) => ({
    name: field.name,
    query: `${root.name.toLowerCase()} { ${selectionOf(field)} }`,
  })),
)

function selectionOf({ name, args, type }) {
  const required = args.filter(isRequiredArgument).map((argument) => `${argument.name}: 1`)
  const named = getNamedType(type)
  const inner = isLeafType(named) ? '' : `{ ${Object.values(named.getFields()).map(selectionOf).join(' ')} }`
  return `${name}${required.length > 0 ? `(${required})` : ''} ${inner}`
}

describe('who is let in', () => {
  test('every operation, and introspection, answers to admins alone', async () => {
    const server = await startServer({ settings: BOTH, roles })
    const ordinary = await signIn(server)
    const { token } = await signIn(server, boss)
    const queries = [...operations.map(({ query }) => query), getIntrospectionQuery(), '{ __typename }']
    expect(operations.map(({ name }) => name)).toEqual(expect.arrayContaining(['users', 'deleteUser']))

    for (const query of queries) {
      expect(await adminAt(server.url, null).verdict(query)).toEqual([401, 'UNAUTHORIZED'])
      expect(await adminAt(server.url, `${ADMIN_KEY}x`).verdict(query)).toEqual([401, 'UNAUTHORIZED'])
      expect(await adminAt(server.url, ordinary.token).verdict(query)).toEqual([403, 'ROLE_REQUIRED'])
    }
    expect(await statusOf(`${server.url}/admin/graphql?query={totals{users}}`)).toBe(401)
    expect(await server.validate(ordinary.token)).toMatchObject({ valid: true, userId: 1 })

    for (const query of queries) {
      expect(await adminAt(server.url, token).verdict(query)).toEqual([200, undefined])
      expect(await adminAt(server.url).verdict(query)).toEqual([200, undefined])
    }
  })

  test('no admin operation is in the public schema, and the key means nothing there', async () => {
    const server = await startServer({ settings: BOTH, roles })
    for (const { name, query } of operations) {
      const { errors, data } = await server.gql(query, {}, { token: ADMIN_KEY })
      expect([errors[0].message, data]).toEqual([
        expect.stringContaining(`Cannot query field "${name}"`),
        undefined,
      ])
    }
    expect(await server.me(ADMIN_KEY)).toMatchObject({ errorCode: 'UNAUTHORIZED' })
  })

  test('with only a key no user is an admin, and with only a role no key is', async () => {
    const keyOnly = await startServer({
      settings: { ADMIN_API_KEY: 'a key may have spaces in it, as this has' },
      roles,
    })
    expect(await adminAt(keyOnly.url, 'a key may have spaces in it, as this has').verdict()).toEqual([
      200,
      undefined,
    ])
    expect(await adminAt(keyOnly.url, (await signIn(keyOnly, boss)).token).verdict()).toEqual([
      403,
      'ROLE_REQUIRED',
    ])

    const roleOnly = await startServer({ settings: { ADMIN_ROLE: 'admin' }, roles })
    for (const key of [ADMIN_KEY, 'undefined', null])
      expect(await adminAt(roleOnly.url, key).verdict()).toEqual([401, 'UNAUTHORIZED'])
  })

  test("an admin's token stops working with the role, or with the session", async () => {
    const server = await startServer({ settings: BOTH, roles })
    const { token } = await signIn(server)
    await linkWallet(server, token, boss)
    const admin = adminAt(server.url, (await signIn(server, boss)).token)
    expect(await admin.call('{ user(id: 1) { roles unknownRoles } }')).toEqual({
      roles: ['admin'],
      unknownRoles: [],
    })
    await server.unlink(token, (await server.me(token)).authMethods[1].id)
    expect(await admin.verdict()).toEqual([401, 'UNAUTHORIZED'])
    expect(await adminAt(server.url, token).verdict()).toEqual([403, 'ROLE_REQUIRED'])

    const other = adminAt(server.url, (await signIn(server, boss)).token)
    expect(await other.change('disableUser', 2)).toMatchObject({ success: true })
    expect(await other.verdict()).toEqual([401, 'UNAUTHORIZED'])
  })

  test('after too many wrong keys the right one has to wait too, but not an admin who is signed in', async () => {
    const clock = movableClock()
    const server = await startServer({ settings: { ...BOTH, RATE_LIMIT: 'on' }, roles, clock })
    for (let count = 0; count < 25; count++)
      expect(await adminAt(server.url).verdict()).toEqual([200, undefined])
    for (let count = 0; count < 20; count++)
      expect(await adminAt(server.url, `wrong-${count}`).verdict()).toEqual([401, 'UNAUTHORIZED'])
    expect(await adminAt(server.url, 'wrong-again').verdict()).toEqual([429, 'RATE_LIMITED'])
    expect(await adminAt(server.url).verdict()).toEqual([429, 'RATE_LIMITED'])
    expect(await adminAt(server.url, (await signIn(server, boss)).token).verdict()).toEqual([200, undefined])
    clock.advance(61)
    expect(await adminAt(server.url).verdict()).toEqual([200, undefined])
    expect(JSON.stringify(server.logs)).not.toMatch(new RegExp(`${ADMIN_KEY}|wrong-`))
  })
})

describe('an outage is not a refusal', () => {
  test('of the chain that the role is read from', async () => {
    const server = await startServer({
      settings: { ...BOTH, WEB3_RPC_1: `http://127.0.0.1:${await freePort()}` },
      roles: { admin: [{ erc721: newWallet().address, chain: 1 }] },
    })
    expect(await adminAt(server.url, (await signIn(server)).token).verdict()).toEqual([
      503,
      'RPC_UNAVAILABLE',
    ])
    expect(await adminAt(server.url).call('{ user(id: 1) { roles unknownRoles } }')).toEqual({
      roles: [],
      unknownRoles: ['admin'],
    })
  })

  test('of the database', async () => {
    const proxy = await startDatabaseProxy(inject('postgresUrl'))
    const server = await startServer({
      database: 'postgres',
      settings: { ...BOTH, DATABASE_URL: proxy.url },
      roles,
    })
    const { token } = await signIn(server, boss)
    proxy.hang()
    const answers = await Promise.all([
      adminAt(server.url, token).verdict(),
      adminAt(server.url).call('{ totals { users } }'),
      adminAt(server.url).change('disableUser', 1),
    ])
    proxy.resume()
    const errorCode = 'SERVICE_UNAVAILABLE'
    expect(answers).toMatchObject([[503, errorCode], { errorCode }, { errorCode }])
  })
})

describe("an admin's changes", () => {
  test('need a recent sign-in, unless they come with the key, and are logged with who made them', async () => {
    const clock = movableClock()
    const server = await startServer({ settings: BOTH, roles, clock })
    const victim = await signIn(server)
    const admin = adminAt(server.url, (await signIn(server, boss)).token)
    clock.advance(16 * 60)
    for (const name of Object.keys(schema.getMutationType().getFields()))
      expect(await admin.change(name, 1)).toMatchObject({ success: false, errorCode: 'REAUTH_REQUIRED' })
    expect(await admin.call('{ viewer { userId } }')).toEqual({ userId: 2 })
    expect(await server.validate(victim.token)).toMatchObject({ valid: true })

    await adminAt(server.url, (await signIn(server, boss)).token).change('disableUser', 1)
    await adminAt(server.url).change('deleteUser', 1)
    expect(server.logs.filter(({ event }) => event === 'admin_change')).toMatchObject([
      { operation: 'disableUser', by: 2, userId: 1, sessionsEnded: 1 },
      { operation: 'deleteUser', by: 'api key', userId: 1, sessionsEnded: 0 },
    ])
  })

  test('in a cookie session need the header, our own origin and both cookies', async () => {
    const port = await freePort()
    const [own, app] = [`http://localhost:${port}`, 'https://app.example.com']
    const settings = { ...BOTH, SESSION_COOKIE: 'on', WEB3_ALLOWED_SIWE_ORIGINS: `${own},${app}` }
    const server = await startServer({ port, settings, roles })
    const victim = await signIn(server)
    const browser = cookieClient(own)
    await signIn(browser, boss)
    const withCookies = (headers = {}) =>
      adminAt(own, null, { cookie: browser.cookie(), 'siwegate-session': 'cookie', ...headers })

    const refused = [
      adminAt(own, null, { cookie: browser.cookie() }),
      withCookies({ origin: app }),
      withCookies({ origin: 'https://stranger.example' }),
      withCookies({ origin: 'null' }),
      withCookies({ 'sec-fetch-site': 'same-site' }),
    ]
    for (const caller of refused) expect(await caller.verdict()).toEqual([401, 'UNAUTHORIZED'])
    const preflight = await fetch(`${own}/admin/graphql`, {
      method: 'OPTIONS',
      headers: { origin: app, 'access-control-request-method': 'POST' },
    })
    expect([preflight.ok, preflight.headers.has('access-control-allow-headers')]).toEqual([false, false])

    for (const tokenAlone of [
      adminAt(own, browser.token()),
      withCookies({ cookie: `siwegate_token=${browser.token()}` }),
    ])
      expect(await tokenAlone.change('disableUser', 1)).toMatchObject({
        errorCode: 'UNAUTHORIZED',
        error: expect.stringContaining('both its cookies'),
      })
    expect(await server.validate(victim.token)).toMatchObject({ valid: true })
    expect(await withCookies({ origin: own }).change('disableUser', 1)).toMatchObject({ success: true })
  })
})

describe('turning it on', () => {
  test('with neither setting the API, the page and its files are 404', async () => {
    const paths = ['/admin', '/admin/', `/admin/assets/${script}`]
    const [off, on] = [await startServer(), await startServer({ settings: { ADMIN_API_KEY: ADMIN_KEY } })]
    for (const path of paths)
      expect([await statusOf(off.url + path), await statusOf(on.url + path)]).toEqual([404, 200])
    expect(await adminAt(off.url).verdict()).toEqual([404, 'NOT_FOUND'])
    for (const path of [
      `/assets/${script}`,
      '/admin.html',
      '/admin/assets/..%2f..%2fadmin.html',
      '/administrator',
    ])
      expect(await statusOf(on.url + path)).toBe(404)
  })

  test.each([
    [{ ADMIN_API_KEY: 'short' }, undefined, 'ADMIN_API_KEY must have at least 32 characters'],
    [{ ADMIN_API_KEY: 'é'.repeat(32) }, undefined, 'ADMIN_API_KEY must be plain ASCII'],
    [
      { ...PRODUCTION, ADMIN_API_KEY: '<what openssl rand -hex 32 prints here>' },
      undefined,
      'ADMIN_API_KEY is a placeholder',
    ],
    [{ ADMIN_ROLE: 'admin' }, undefined, 'ADMIN_ROLE needs ROLES_FILE'],
    [{ ADMIN_ROLE: 'staff' }, roles, 'ADMIN_ROLE is "staff", but the option `roles` has no such role'],
  ])('%j stops the start', async (settings, roles, message) => {
    await expect(startServer({ settings, roles })).rejects.toThrow(message)
  })

  test("it follows the mount path, and while off leaves an app's own /admin alone", async () => {
    const app = express()
    const { origin } = await listen(app)
    app.use('/team/auth', (await startServer({ settings: { ADMIN_API_KEY: ADMIN_KEY } })).auth.handler)
    app.use((await startServer()).auth.handler)
    app.get('/admin', (_request, response) => response.send('ours'))

    expect(await adminAt(`${origin}/team/auth`).verdict()).toEqual([200, undefined])
    expect(await (await fetch(`${origin}/team/auth/admin`)).text()).toContain('<base href="/team/auth/">')
    expect(await (await fetch(`${origin}/admin`)).text()).toBe('ours')
  })

  test("the page stays English and left to right, whatever the sign-in page's language", async () => {
    const directory = tempDirectory()
    writeFileSync(join(directory, 'texts.json'), JSON.stringify({ lang: 'ar', dir: 'rtl' }))
    const { url } = await startServer({
      directory,
      settings: { ADMIN_API_KEY: ADMIN_KEY, APP_TEXTS: 'texts.json' },
    })
    expect(await (await fetch(url)).text()).toContain('<html lang="ar" dir="rtl">')
    expect(await (await fetch(`${url}/admin`)).text()).toContain('<html lang="en">')
  })

  test('in development the start gives a line that turns it on', async () => {
    const first = await spawnServer()
    await waitFor(() => first.output.stdout.includes('admin_page'))
    await first.kill()
    // As it stands in the terminal, and after a last line that has no line break.
    const [, line] = /start again: ([^"]+)"/.exec(first.output.stdout)
    writeFileSync(join(first.directory, '.env.local'), 'APP_NAME=Mint')
    const key = execFileSync('sh', ['-c', line], { cwd: first.directory, encoding: 'utf8' })
      .trim()
      .split('=')[1]

    const second = await spawnServer({ directory: first.directory })
    expect(await adminAt(second.url, key).verdict()).toEqual([200, undefined])
    expect(await second.call('{ authConfig { appName } }')).toEqual({ appName: 'Mint' })
    const { stdout } = await second.kill('SIGTERM')
    expect(stdout).toContain(`the admin page is at ${second.url}/admin`)
    expect(stdout).not.toContain(key)

    const production = await spawnServer({ env: PRODUCTION })
    expect((await production.kill('SIGTERM')).stdout).not.toContain('admin')
  })
})

test('the docs hold the schema as it is', () => {
  expect(readFileSync(new URL('../../docs/admin.md', import.meta.url), 'utf8')).toContain(adminTypeDefs)
})
