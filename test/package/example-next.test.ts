import { appendFileSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { BrowserContext, Page } from 'playwright-core'
import { beforeAll, expect, test } from 'vitest'
import { button, connect, eventually, newBrowser, reaches } from '../browser/support/browser.js'
import { disconnect, outlastAutoPrompt } from '../browser/support/tab.js'
import { apiAt } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { listen } from '../support/listen.js'
import { linkPasskey, newPasskey, signInWithPasskey, WITH_PASSKEYS } from '../support/passkey.js'
import { tempDirectory } from '../support/server.js'
import { freePort, waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signIn } from '../support/wallet.js'
import { installExample } from './support/example.js'
import { expectSignInAndPage, serve } from './support/project.js'
import { run } from './support/shell.js'

const SIGNED_OUT = /Connect Wallet|Sign in/

let deployed: string
let url: string

async function launch(settings = {}) {
  const port = await freePort()
  const origin = `http://localhost:${port}`
  const { output } = await serve(deployed, ['npm', 'start'], origin, {
    PORT: String(port),
    HOSTNAME: '127.0.0.1',
    BASE_URL: `${origin}/api/auth`,
    WEB3_ALLOWED_SIWE_ORIGINS: origin,
    DATABASE_URL: `sqlite:${join(tempDirectory(), 'siwegate.db')}`,
    ...settings,
  })
  return { origin, output }
}

const start = async (settings = {}) => (await launch(settings)).origin

beforeAll(async () => {
  const project = await installExample('next', { 3000: 3000 })
  // With no key and no database.
  await run(project, ['npm', 'run', 'build'])
  appendFileSync(join(project, '.env.local'), `SESSION_ENCRYPTION_KEY=${'k'.repeat(32)}\n`)

  // Only traced files are left.
  deployed = tempDirectory()
  for (const name of ['.next', '.env.local', 'package.json'])
    renameSync(join(project, name), join(deployed, name))
  rmSync(project, { recursive: true })
  for (const name of readdirSync(join(deployed, '.next')).filter((name) => name !== 'standalone'))
    rmSync(join(deployed, '.next', name), { recursive: true })
  url = await start()
})

/** A browser that asked for the protected page, and signed in when it was told to. */
async function signedIn(origin = url) {
  const browser = await newBrowser()
  const { page, wallet, context } = browser
  const states = await recordStates(context)
  await page.goto(`${origin}/notes`)
  expect(page.url()).toBe(`${origin}/login?next=%2Fnotes`)
  await connect(page)
  await page.getByText(`Signed in as ${wallet.address}`).waitFor()
  await page.waitForURL(`${origin}/notes`)

  async function save(note: string) {
    await page.getByLabel('New note').fill(note)
    await button(page, 'Save').click()
    await page.getByRole('blockquote').getByText(note).waitFor()
  }

  /** Loads the page anew, and waits until the client has heard from the server and the wallet. */
  async function expectNoFlash(load: () => Promise<{ text(): Promise<string> }>) {
    // The recorder does see the signed-out state when there is one.
    expect(states.join()).toMatch(SIGNED_OUT)
    const seen = states.length
    const loaded = page.waitForResponse((response) => /query me\b/.test(response.request().postData() ?? ''))
    expect(await (await load()).text()).toContain(`<p>Signed in as ${wallet.address}</p>`)
    await loaded
    await walletReconnects(page)
    await outlastAutoPrompt(page)

    const shown = states.slice(seen)
    expect(shown.at(-1)).toContain(`Signed in as ${wallet.address}`)
    expect(shown.filter((state) => SIGNED_OUT.test(state) || !state.startsWith('AUTHENTICATED '))).toEqual([])
    expect(wallet.prompts).toHaveLength(1)
  }
  return { ...browser, save, expectNoFlash }
}

/** The status and text after every change to any page, from the parser's first element on. */
async function recordStates(context: BrowserContext) {
  const states: string[] = []
  await context.exposeFunction('recordState', (state: string) => states.push(state))
  await context.addInitScript(() => {
    new MutationObserver(() => {
      const status = document.querySelector('[data-auth-status]')?.getAttribute('data-auth-status')
      // biome-ignore lint/performance/useDomNodeTextContent: textContent would include Next's inline scripts
      const text = document.body?.innerText
      if (status || text) window.recordState(`${status} ${text}`)
    }).observe(document, { subtree: true, childList: true, attributes: true, characterData: true })
  })
  return states
}

const walletReconnects = (page: Page) =>
  page.getByRole('button', { name: /^0x\w+…\w+$/, disabled: false }).waitFor()

const cookieNamed = async (context: BrowserContext, name: string) =>
  (await context.cookies()).find((cookie) => cookie.name === name)?.value

test('the standalone build has the API, the built-in page and no settings file', async () => {
  const { token } = await expectSignInAndPage(`${url}/api/auth`)
  expect((await fetch(`${url}/api/auth/.well-known/jwks.json`)).status).toBe(200)
  expect((await fetch(`${url}/api/me`)).status).toBe(401)
  const headers = { authorization: `Bearer ${token}` }
  expect((await fetch(`${url}/api/me`, { headers })).status).toBe(200)
  expect((await fetch(`${url}/api/notes`, { method: 'POST', headers, body: 'no form' })).status).toBe(400)

  expect(readdirSync(join(deployed, '.next/standalone'))).not.toContain('.env.local')
})

test("the standalone build keeps the side effects that the passkeys' library needs", async () => {
  const origin = await start(WITH_PASSKEYS)
  const [api, passkey] = [apiAt(`${origin}/api/auth`), newPasskey()]
  const { token } = await signIn(api, newWallet())
  expect(await linkPasskey(api, token, passkey, { origin })).toMatchObject({ success: true })
  expect(await signInWithPasskey(api, passkey, { origin })).toMatchObject({ success: true })
})

test('it refuses a database that the next build would delete, and a BASE_URL without the path', async () => {
  for (const [settings, advice] of [
    [{ DATABASE_URL: '' }, 'The next build would delete'],
    [{ BASE_URL: 'https://app.test' }, 'such as https://app.test/api/auth'],
  ]) {
    const { origin, output } = await launch(settings)
    expect(await requestNonce(apiAt(`${origin}/api/auth`))).toEqual({
      code: 'SERVICE_UNAVAILABLE',
      errorCode: 'SERVICE_UNAVAILABLE',
      error: "siwegate could not start. The server's log says why.",
    })
    await eventually(output).toContain(advice)
  }
})

test('a visitor signs once, gets the protected page from the server, and loses it by logging out', async () => {
  const refused = await fetch(`${url}/notes`, { redirect: 'manual' })
  expect(refused.status).toBe(307)
  expect(await refused.text()).not.toContain('Nothing yet.')

  const { page, context, wallet, save, expectNoFlash } = await signedIn()
  await save('<b>Buy milk</b>')
  await expectNoFlash(() => page.reload())

  const readable = await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))
  expect(await page.evaluate(() => document.cookie)).toBe('')
  for (const name of ['siwegate_token', 'siwegate_refresh']) {
    const secret = (await cookieNamed(context, name)).split('.').at(-1)
    expect(readable + (await page.content())).not.toContain(secret)
  }

  const other = await context.newPage()
  await other.goto(`${url}/api/auth`)
  await other.getByRole('heading', { name: 'Your account' }).waitFor()
  await other.goto(`${url}/notes`)
  await walletReconnects(other)

  await button(page, 'Log out').click()
  for (const tab of [page, other]) {
    await tab.getByRole('heading', { name: 'Sign in' }).waitFor()
    expect(await tab.locator('body').innerText()).not.toContain('Buy milk')
  }
  await other.goto(`${url}/notes`)
  expect(other.url()).toBe(`${url}/login?next=%2Fnotes`)
  expect(await context.cookies()).toEqual([])
  expect(wallet.prompts).toHaveLength(1)

  // And in again, with no page load in between.
  await button(page, 'Sign in').click()
  await page.getByText('Buy milk').waitFor()
})

test('the page follows the wallet to another account, and closes when it disconnects', async () => {
  const { page, wallet, save } = await signedIn()
  await save('Buy milk')
  await walletReconnects(page)
  await wallet.switchAccount()
  await page.getByText(`Signed in as ${wallet.address}`).waitFor()
  expect(await page.getByRole('blockquote').innerText()).toBe('Nothing yet.')

  await disconnect(page)
  await page.getByRole('heading', { name: 'Sign in' }).waitFor()
})

test('a visitor who returns with an expired token never looks signed out', async () => {
  const origin = await start({ TOKEN_TTL_SECONDS: '5' })
  const { page, context, countCalls, expectNoFlash } = await signedIn(origin)
  const api = apiAt(`${origin}/api/auth`)

  // The browser drops the cookie as the token expires, unless its clock is slow.
  for (const keepsCookie of [false, true]) {
    const cookie = await waitFor(async () =>
      (await context.cookies()).find(({ name }) => name === 'siwegate_token'),
    )
    await page.goto('about:blank')
    await waitFor(async () => !(await cookieNamed(context, 'siwegate_token')))
    await waitFor(async () => (await api.validate(cookie.value)).valid === false)
    if (keepsCookie) await context.addCookies([{ ...cookie, expires: -1 }])

    const refreshes = countCalls('refreshSession')
    await expectNoFlash(() => page.goto(`${origin}/notes`))
    expect(countCalls('refreshSession')).toBeGreaterThan(refreshes)
  }
})

test('the way back from the sign-in page never leaves the origin', async () => {
  const member = cookieClient(`${url}/api/auth`)
  await signIn(member, newWallet())
  async function destination(query: string) {
    const headers = { cookie: member.cookie() }
    return (await fetch(`${url}/login?${query}`, { headers, redirect: 'manual' })).headers.get('location')
  }
  expect(await destination(`next=${encodeURIComponent('/notes?page=2')}`)).toBe('/notes?page=2')
  expect(await destination('next=/notes&next=/notes')).toBe('/')
  for (const start of ['http://', '//', '/\\', '/\t/', '/.//', '/a/..//', 'javascript://', 'http://['])
    expect(await destination(`next=${encodeURIComponent(`${start}other.test/notes`)}`), start).toBe('/')
})

test('a form or a fetch from another origin changes nothing, though it carries the cookies', async () => {
  const { page, context, save } = await signedIn()
  await save('Buy milk')

  // Another port of localhost is the same site, so SameSite holds nothing back.
  const { origin } = await listen((_request, response) => response.end('Another app'))
  const elsewhere = origin.replace('127.0.0.1', 'localhost')
  const other = await context.newPage()
  const [notes, graphql] = [`${url}/api/notes`, `${url}/api/auth/graphql`]
  const query = 'mutation { logout { success } }'

  /** Gives the status of the answer, which the other page itself cannot read. */
  async function statusOfPost(target: string, send: (target: string) => unknown) {
    await other.goto(elsewhere)
    const [response] = await Promise.all([other.waitForResponse(target), send(target)])
    // Chromium does not always report the cookies of a request whose answer is opaque.
    if (response.request().isNavigationRequest())
      expect(await response.request().headerValue('cookie')).toContain('siwegate_token=')
    return response.status()
  }
  const byForm = (name: string, value: string, enctype: string) => async (action: string) => {
    await other.evaluate(
      ([form, input]) => {
        const element = Object.assign(document.createElement('form'), form)
        element.append(Object.assign(document.createElement('input'), input))
        document.body.appendChild(element).submit()
      },
      [
        { method: 'post', action, enctype },
        { name, value },
      ],
    )
    await other.waitForURL(action)
  }
  const byFetch = (init: RequestInit) => (target: string) =>
    other.evaluate(
      ([target, init]) =>
        fetch(target, { method: 'POST', credentials: 'include', ...init }).then(
          (response) => response.type,
          (error) => error.name,
        ),
      [target, init],
    )

  const encoded = 'application/x-www-form-urlencoded'
  const headers = { 'content-type': encoded }
  const body = JSON.stringify({ query })
  expect(await statusOfPost(notes, byForm('note', 'Forged', encoded))).toBe(401)
  expect(await statusOfPost(notes, byFetch({ mode: 'no-cors', headers, body: 'note=Forged' }))).toBe(401)
  expect(await statusOfPost(graphql, byForm('query', query, encoded))).toBe(415)
  // As plain text, this form's body is valid JSON.
  expect(await statusOfPost(graphql, byForm(`{"query":"${query}","x":"`, '"}', 'text/plain'))).toBe(415)
  expect(await statusOfPost(graphql, byFetch({ mode: 'no-cors', body }))).toBe(415)

  // What our own client sends needs a preflight, which fails.
  const asClient = { headers: { 'content-type': 'application/json', 'siwegate-session': 'cookie' }, body }
  expect(await byFetch(asClient)(graphql)).toBe('TypeError')

  await page.reload()
  await reaches(page, 'AUTHENTICATED')
  expect(await page.getByRole('blockquote').innerText()).toBe('Buy milk')

  // The same request from the app's own page does work.
  await other.goto(url)
  expect(await byFetch(asClient)(graphql)).toBe('basic')
  await eventually(() => context.cookies()).toEqual([])
})
