import { once } from 'node:events'
import { cpSync, writeFileSync } from 'node:fs'
import { createServer, get } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { beforeAll, describe, expect, test } from 'vitest'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { createOutbox, signInByEmail } from '../support/email.js'
import { hasProxy, proxies, startProxy } from '../support/proxies.js'
import { tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { signIn } from '../support/wallet.js'
import { audit } from './support/audit.js'
import { button, newBrowser } from './support/browser.js'
import { startSite } from './support/site.js'
import { outlastAutoPrompt } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const FORGED = {
  'X-Auth-User': '999',
  'X-Auth-Wallet': '0xforged',
  'X-Auth-Roles': 'admin',
  'X-Auth-Solana-Wallet': 'forged',
  X_Auth_User: '999',
  'X-Auth_Roles': 'admin',
}

/** An app that knows nothing of siwegate, and repeats what it is sent. */
async function startApp() {
  const app = createServer(async (request, response) => {
    const headers = Object.entries(request.headers).filter(([name]) => /^x.auth/.test(name))
    const seen = { url: request.url, headers: Object.fromEntries(headers), body: await text(request) }
    response
      .writeHead(request.url === '/own-403' ? 403 : 200, { 'content-type': 'text/plain' })
      .end(JSON.stringify(seen))
  })
  app.on('upgrade', ({ headers }, socket) =>
    socket.end(
      `HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSeen: ${headers['x-auth-roles']}\r\n\r\n`,
    ),
  )
  await once(app.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => app.close().closeAllConnections())
  return app.address().port
}

for (const name of proxies) {
  describe.skipIf(!hasProxy(name))(`behind ${name}`, () => {
    const [member, membersOther, mailer] = [newAccount(), newAccount(), createOutbox()]
    let origin: string
    let server: Awaited<ReturnType<typeof startSite>>

    beforeAll(async () => {
      const [port, directory] = [await freePort(), tempDirectory()]
      origin = `http://localhost:${port}`
      cpSync(new URL('../../examples/proxy', import.meta.url), directory, { recursive: true })
      writeFileSync(
        join(directory, 'members.csv'),
        `${member.address}\n${membersOther.address}\nada@example.com\n`,
        { flag: 'a' },
      )
      const settings = {
        BASE_URL: `${origin}/siwegate`,
        WEB3_ALLOWED_SIWE_ORIGINS: origin,
        SESSION_COOKIE: 'on',
        TRUST_PROXY: 'loopback',
        ROLES_FILE: 'roles.json',
      }
      server = await startSite({ directory, settings, mailer })
      await startProxy(name, { 8080: port, 3000: server.port, 4000: await startApp() })
    })

    test('a member is sent to the page, signs once and returns to the same URL, also after the token expires', async () => {
      const { page, wallet } = await newBrowser({ extraHTTPHeaders: FORGED })
      wallet.account = member
      const path = '/notes/a%2Fb%20%C3%A9?x=1&y=a%26b+c'
      await page.goto(origin + path)
      await button(page, 'Test Wallet').click()
      await page.waitForURL(origin + path)
      const seen = {
        url: path,
        headers: {
          'x-auth-user': expect.not.stringContaining('999'),
          'x-auth-wallet': wallet.address,
          'x-auth-roles': 'member',
        },
        body: '',
      }
      expect(JSON.parse(await page.innerText('body'))).toEqual(seen)

      server.clock.advance(2 * 86_400)
      const post = (url: string) =>
        fetch(url, { method: 'POST', body: 'a note' }).then((answer) => answer.json())
      expect(await page.evaluate(post, path)).toEqual({ ...seen, body: 'a note' })
      expect(wallet.prompts).toHaveLength(1)
    })

    test('anyone else gets a 403 that says what is needed, and leads to the account page', async () => {
      const { page, wallet } = await newBrowser()
      await page.goto(`${origin}/notes`)
      await button(page, 'Test Wallet').click()
      await page.waitForURL(`${origin}/notes`)
      server.clock.advance(2 * 86_400)
      expect((await page.reload()).status()).toBe(403)
      expect(await page.getByRole('listitem').innerText()).toBe("Be on the members' list")

      await audit(page, 'main', `gate-${name}`)
      await page.getByRole('link', { name: 'Add another wallet' }).click()
      await button(page, 'Confirm with wallet').click()
      await page.getByRole('dialog').waitFor({ state: 'detached' })
      await wallet.switchAccount(membersOther)
      await button(page, 'Link this wallet').click()
      await page.waitForURL(`${origin}/notes`)
      expect(JSON.parse(await page.innerText('body')).headers['x-auth-roles']).toBe('member')
    })

    test('there they can log out, and come back as a member', async () => {
      const { page, wallet } = await newBrowser()
      await page.goto(`${origin}/notes`)
      await button(page, 'Test Wallet').click()
      await button(page, 'Log out').waitFor()
      await page.waitForURL(`${origin}/notes`)
      wallet.account = member
      await button(page, 'Log out').click()
      const signInAgain = page.getByRole('button', { name: /^Sign in/ })
      await signInAgain.waitFor()
      await outlastAutoPrompt(page)
      expect(wallet.prompts).toHaveLength(1)
      await signInAgain.click()
      await page.waitForURL(`${origin}/notes`)
      expect(JSON.parse(await page.innerText('body')).headers['x-auth-wallet']).toBe(wallet.address)
    })

    test('a WebSocket opens for a member alone', async () => {
      async function open(credentials: object) {
        const headers = { ...FORGED, ...credentials, connection: 'Upgrade', upgrade: 'websocket' }
        const request = get(`${origin}/socket`, { headers, family: 4 })
        const [answer] = await Promise.race([once(request, 'upgrade'), once(request, 'response')])
        answer.socket.destroy()
        return [answer.statusCode, answer.headers.seen]
      }
      const { token } = await signIn(apiAt(`${origin}/siwegate`), member, { domain: new URL(origin).host })
      expect(await open({ authorization: `Bearer ${token}` })).toEqual([101, 'member'])
      expect(await open({})).toEqual([302, undefined])
    })

    test("a visitor's own headers reach the app neither without a session nor in place of an empty one", async () => {
      expect((await fetch(origin, { headers: FORGED, redirect: 'manual' })).status).toBe(302)
      const { token } = await signInByEmail(apiAt(`${origin}/siwegate`), mailer, 'ada@example.com')
      const answer = await fetch(`${origin}/own-403`, {
        headers: { ...FORGED, authorization: `Bearer ${token}` },
      })
      expect(answer.status).toBe(403)
      expect({ 'x-auth-wallet': '', ...(await answer.json()).headers }).toEqual({
        'x-auth-user': expect.not.stringContaining('999'),
        'x-auth-wallet': '',
        'x-auth-roles': 'member',
      })
    })
  })
}
