import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, expect, inject, test } from 'vitest'
import { button, newBrowser } from '../browser/support/browser.js'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { cookieClient } from '../support/cookies.js'
import { startPostgres } from '../support/postgres.js'
import { tempDirectory } from '../support/server.js'
import { freePort, waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signIn } from '../support/wallet.js'
import { startReceiver } from '../support/webhooks.js'
import { expectSignInAndPage, serve } from './support/project.js'
import { root, run } from './support/shell.js'

const FILES = [
  ...readFileSync(join(root, 'docs/next.md'), 'utf8').matchAll(/^```tsx?\n\/\/ (\S+)\n([\s\S]*?)^```/gm),
].map(([, path, code]) => ({ path, code }))
const NOISE = /error|warn|⚠|⨯/i

const project = join(tempDirectory(), 'app')

beforeAll(async () => {
  // The other templates fetch fonts while they build. A linter only lengthens the install.
  const flags = ['--yes', '--empty', '--no-linter', '--disable-git']
  await run(dirname(project), ['npm', 'exec', '--yes', '--', 'create-next-app@latest', 'app', ...flags])
  await run(project, ['npm', 'install', inject('tarball')])
  for (const { path, code } of FILES) {
    mkdirSync(dirname(join(project, path)), { recursive: true })
    writeFileSync(join(project, path), code)
  }
})

async function start(script: string, settingsAt: (origin: string) => object = () => ({})) {
  const port = await freePort()
  const origin = `http://localhost:${port}`
  const command = ['npm', 'run', script, '--', '--port', String(port), '--hostname', '127.0.0.1']
  return { origin, ...(await serve(project, command, `${origin}/api/auth`, settingsAt(origin))) }
}

test('the recipe has 15 lines at most, for an app that has cacheComponents on', () => {
  expect(FILES.flatMap(({ code }) => code.trim().split('\n')).length).toBeLessThanOrEqual(15)
  expect(readFileSync(join(project, 'next.config.ts'), 'utf8')).toContain('cacheComponents: true')
})

// With no browser: one would have `next dev` ask the npm registry for Next's latest version.
test('in development it needs no setting, is quiet, and follows an edit of the options', async () => {
  const { origin, output, stop } = await start('dev')
  const account = (cookie = '') => fetch(`${origin}/account`, { headers: { cookie }, redirect: 'manual' })
  expect((await account()).headers.get('location')).toBe('/api/auth?return_to=/account')
  await expectSignInAndPage(`${origin}/api/auth`)
  const member = cookieClient(`${origin}/api/auth`)
  const { web3Wallet } = await signIn(member, newWallet())
  expect(await (await account(member.cookie())).text()).toContain(web3Wallet)

  const [{ path, code }] = FILES
  const refusing = 'createNextAuth({ hooks: { authorize: () => ({ allow: false }) } })'
  writeFileSync(join(project, path), code.replace('createNextAuth()', refusing))
  await waitFor(async () => (await signIn(member, newWallet())).errorCode === 'SIGN_IN_REFUSED', 120_000)
  await stop()
  writeFileSync(join(project, path), code)
  expect(output()).not.toMatch(NOISE)
})

test('it builds quietly with no setting, and then runs as on Vercel', async () => {
  const built = await run(project, ['npm', 'run', 'build'])
  // Next.js says this of any app's first build in CI.
  expect(built.replace('⚠ No build cache found', '')).not.toMatch(NOISE)

  const [postgres, receiver] = [await startPostgres(), await startReceiver()]
  cleanUpLater(postgres.stop)
  // How a serverless host gives Next.js its waitUntil.
  const host = join(tempDirectory(), 'host.cjs')
  const waitUntil = "(work) => { console.log('handed'); work.then(() => console.log('finished')) }"
  writeFileSync(
    host,
    `globalThis[Symbol.for('@next/request-context')] = { get: () => ({ waitUntil: ${waitUntil} }) }`,
  )
  const { origin, output } = await start('start', (origin) => ({
    NODE_OPTIONS: `--require ${JSON.stringify(host)}`,
    VERCEL_REGION: 'iad1',
    BASE_URL: `${origin}/api/auth`,
    WEB3_ALLOWED_SIWE_ORIGINS: origin,
    SESSION_ENCRYPTION_KEY: 'k'.repeat(32),
    DATABASE_URL: postgres.url,
    ...receiver.settings,
  }))
  const from = (address: string) => ({ headers: { 'x-vercel-forwarded-for': address } })
  const api = apiAt(`${origin}/api/auth`)

  const unfinished = () => output().split('handed').length - output().split('finished').length
  const held = []
  receiver.answer = (response) => held.push(response)
  await signIn(api, newWallet(), from('192.0.2.1'))
  await receiver.received(1)
  await waitFor(() => unfinished() > 0)
  receiver.answer = (response) => response.end()
  held[0].end()
  await waitFor(() => unfinished() === 0)

  await waitFor(async () => (await requestNonce(api, from('192.0.2.1'))).errorCode === 'RATE_LIMITED')
  expect(await requestNonce(api, from('192.0.2.2'))).toHaveProperty('nonce')

  const { page, wallet, context } = await newBrowser()
  await context.setExtraHTTPHeaders(from('192.0.2.3').headers)
  await page.goto(`${origin}/account`)
  await button(page, /Test Wallet/).click()
  await page.waitForURL(`${origin}/account`)
  await page.getByText(`Signed in as ${wallet.address.toLowerCase()}`).waitFor()
  expect(output()).not.toMatch(NOISE)
})
