import { once } from 'node:events'
import { cpSync, writeFileSync } from 'node:fs'
import { createServer, get } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { beforeAll, describe, expect, test } from 'vitest'
import { apiAt, serviceToken } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { cookieClient } from '../support/cookies.js'
import { spawnServer } from '../support/process.js'
import { hasProxy, proxies, startProxy } from '../support/proxies.js'
import { tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'

/** It repeats what it is sent, and would take any upgrade. */
async function startApp() {
  const app = createServer(({ url, headers }, response) => response.end(JSON.stringify({ url, ...headers })))
  app.on('upgrade', ({ headers }, socket) =>
    socket.end(
      `HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: ${headers.upgrade}\r\nSeen: ${JSON.stringify(headers)}\r\n\r\n`,
    ),
  )
  await once(app.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => app.close().closeAllConnections())
  return app.address().port
}

for (const name of proxies)
  describe.skipIf(!hasProxy(name))(`the app behind the example for ${name}`, () => {
    const member = newWallet()
    let origin: string
    let ours: string[]
    let token: string

    async function send(path: string, headers = {}) {
      const request = get(origin + path, { headers, family: 4, maxHeaderSize: 65_536 })
      const [answer] = await Promise.race([once(request, 'upgrade'), once(request, 'response')])
      const body = answer.statusCode === 101 ? answer.headers.seen : await text(answer)
      answer.socket?.destroy()
      return { status: answer.statusCode, location: answer.headers.location, body }
    }
    const seenWith = async (headers, path = '/') =>
      JSON.parse((await send(path, { cookie: ours.join('; '), ...headers })).body)

    beforeAll(async () => {
      const [port, directory] = [await freePort(), tempDirectory()]
      origin = `http://localhost:${port}`
      cpSync(new URL('../../examples/proxy', import.meta.url), directory, { recursive: true })
      writeFileSync(join(directory, 'members.csv'), `${member.address}\n`, { flag: 'a' })
      const env = {
        BASE_URL: `${origin}/siwegate`,
        WEB3_ALLOWED_SIWE_ORIGINS: origin,
        SESSION_COOKIE: 'on',
        TRUST_PROXY: 'loopback',
        ROLES_FILE: 'roles.json',
        ADMIN_ROLE: 'member',
      }
      const server = await spawnServer({ env, directory })
      await startProxy(name, { 8080: port, 3000: Number(server.env.PORT), 4000: await startApp() })
      const browser = cookieClient(env.BASE_URL)
      await signIn(browser, member)
      ours = browser.cookie().split('; ')
      token = (await signIn(apiAt(env.BASE_URL), member)).token
    })

    test('gets its own cookies, and none of ours', async () => {
      const [a, b] = ours
      for (const [cookies, own] of [
        [[a, b], ''],
        [[a, b, 'x=1'], 'x=1'],
        [['x=1', b, a], 'x=1'],
        [[a, 'x=1', b, 'y="2"'], 'x=1; y="2"'],
        [['x=1', `__Host-${a}`, 'y=2', `__Secure-${b}`, 'z=3', a, b], 'x=1; y=2; z=3'],
        [['my_siwegate_token=1', 'x=siwegate_token=2', a, b], 'my_siwegate_token=1; x=siwegate_token=2'],
      ])
        expect((await seenWith({ cookie: cookies.join('; ') })).cookie ?? '').toBe(own)
      expect((await seenWith({ cookie: Array(4).fill(`${a};${b}`).join(';') })).cookie ?? '').toBe('')
      const socket = await seenWith({ connection: 'Upgrade', upgrade: 'websocket' })
      expect([socket.upgrade, socket.cookie ?? '']).toEqual(['websocket', ''])
    })

    test('gets its own Bearer tokens and service tokens, but no sign-in token', async () => {
      const service = (await serviceToken(apiAt(`${origin}/siwegate`), token)).token
      for (const own of ["the-app's-own", service])
        expect((await seenWith({ authorization: `Bearer ${own}` })).authorization).toBe(`Bearer ${own}`)
      for (const extra of [{}, { cookie: '' }, { 'siwegate-credential': 'cookie' }]) {
        const seen = await seenWith({ authorization: `Bearer ${token}`, ...extra })
        expect([seen['x-auth-roles'], seen.authorization]).toEqual(['member', undefined])
      }
    })

    test('does not share its origin with the admin API', async () => {
      const headers = { cookie: ours.join('; '), 'siwegate-session': 'cookie' }
      for (const path of ['/admin', '//admin', '/%61dmin'])
        expect((await send(`/siwegate${path}/graphql?query={__typename}`, headers)).status).toBe(404)
    })

    test('gets no tunnel, keeps our headers, and is told no forged host', async () => {
      const h2c = { cookie: ours.join('; '), connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' }
      expect((await send('/', h2c)).status).toBe(200)
      for (const upgrade of [{}, { upgrade: 'websocket' }]) {
        const seen = await seenWith({ connection: 'X-Auth-User, X-Auth-Roles, Upgrade', ...upgrade })
        expect(seen).toMatchObject({ 'x-auth-user': '1', 'x-auth-roles': 'member' })
      }
      const names = ['host', 'proto', 'for', 'port', 'prefix', 'ssl', 'uri', 'user', 'email'].map(
        (part) => `x-forwarded-${part}`,
      )
      const forged = [...names, 'x_forwarded_host', 'x-real-ip', 'forwarded'].map((name) => [name, 'forged'])
      const seen = await seenWith(Object.fromEntries(forged))
      expect(seen['x-forwarded-host']).toBe(new URL(origin).host)
      expect(JSON.stringify(seen)).not.toContain('forged')
    })

    test.each(['a', '%C3%A9', '&'])(
      'takes a URL of 7,500 characters of %s, and so does the page',
      async (filler) => {
        const path = `/search?q=${filler.repeat(7500 / filler.length)}`
        const { status, location } = await send(path)
        expect(status).toBe(302)
        const page = await send(location.slice(origin.length))
        expect([page.status, page.body.includes(`"returnTo":"${origin}${path}"`)]).toEqual([200, true])
        expect((await seenWith({ referer: origin + path.slice(0, 4000) }, path)).url).toBe(path)
      },
    )
  })
