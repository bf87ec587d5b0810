import { existsSync } from 'node:fs'
import { join } from 'node:path'
import express from 'express'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { button, newBrowser } from '../browser/support/browser.js'
import { launchOptions } from '../browser/support/chromium.js'
import { apiAt } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { listen } from '../support/listen.js'
import { linkPasskey, newPasskey, signInWithPasskey } from '../support/passkey.js'
import { startServer } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { requestNonce, signIn } from '../support/wallet.js'
import { asFiles, blocksUnder } from './support/code-blocks.js'
import { installed, installLatest, latestEnv, newApp } from './support/latest.js'
import { expectSignInAndPage, serve } from './support/project.js'
import { root, run } from './support/shell.js'

beforeAll(installLatest)

const recipe = (heading: string, ports?: object) => asFiles(blocksUnder('docs/recipes.md', heading, ports))
const sh = (app: string, line: string) => run(app, ['sh', '-c', line], latestEnv)
const TSC = 'tsc --strict --skipLibCheck --target es2023 --module nodenext --types node'
const NEST = `${TSC} --experimentalDecorators --emitDecoratorMetadata src/main.ts`

/** `scaffold` is what the framework's own template brings. */
const SERVERS = [
  { name: 'Hono', build: `${TSC} server.ts`, start: 'server.js' },
  { name: 'Fastify', build: `${TSC} server.ts`, start: 'server.js' },
  { name: 'NestJS', build: NEST, start: 'src/main.js' },
  { name: 'NestJS', as: ' as CommonJS', scaffold: { 'package.json': {} }, build: NEST, start: 'src/main.js' },
  {
    name: 'SvelteKit',
    scaffold: {
      'package.json': { type: 'module', devDependencies: { siwegate: '*' } },
      'tsconfig.json': { extends: '$app/tsconfig', include: ['src'], compilerOptions: { strict: true } },
      'src/app.html':
        '<!doctype html><link rel="icon" href="data:,">%sveltekit.head%<div>%sveltekit.body%</div>',
      'vite.config.js': `
        import adapter from '@sveltejs/adapter-node'
        import { sveltekit } from '@sveltejs/kit/vite'
        export default { plugins: [sveltekit({ adapter: adapter({ precompress: false }) })] }`,
    },
    build: 'vite build && tsc',
    start: 'build/index.js',
    dev: { command: 'vite dev', files: '/@fs' },
    inBrowser: useSvelteButtons,
  },
  {
    name: 'Nuxt',
    scaffold: { 'app/app.vue': '<template>Home</template>' },
    build: 'nuxt build && tsc -p .nuxt/tsconfig.server.json',
    start: '.output/server/index.mjs',
    dev: { command: 'nuxt dev --no-fork', files: '/_nuxt/@fs' },
  },
]

async function useSvelteButtons(url: string) {
  expect(await (await fetch(url)).text()).toMatch(/<button disabled[^>]*>Sign in/)
  const { page, wallet } = await newBrowser()
  await page.addInitScript(() =>
    Object.defineProperty(window, 'ethereum', { get: () => window.testProvider }),
  )
  const myStatus = () => page.evaluate(async () => (await fetch('/api/me')).status)
  await page.goto(url)
  await button(page, 'Sign in').click()
  await page.getByText(`Signed in as ${wallet.address}`).waitFor()
  await page.reload()
  expect(await myStatus()).toBe(200)
  await button(page, 'Log out').click()
  await expect.poll(myStatus).toBe(401)
}

async function expectProtectedRoute(url: string) {
  const me = (headers = {}) => fetch(`${url}/api/me`, { headers })
  const { token, web3Wallet } = await expectSignInAndPage(`${url}/auth`)
  const bearer = { authorization: `Bearer ${token}` }
  expect(await (await me(bearer)).json()).toMatchObject({ web3Wallet })
  await apiAt(`${url}/auth`).logout(token)

  const browser = cookieClient(`${url}/auth`)
  await signIn(browser)
  const cookie = browser.cookie()
  const answers = await Promise.all(
    [{ cookie }, { cookie, origin: 'https://example.org' }, bearer, {}].map(me),
  )
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 401, 401])
}

/** Its library is loaded on demand, and needs a side effect that a bundler may drop. */
async function expectPasskey(origin: string) {
  const [api, passkey] = [apiAt(`${origin}/auth`), newPasskey()]
  expect((await linkPasskey(api, (await signIn(api)).token, passkey, { origin })).error).toBeNull()
  expect((await signInWithPasskey(api, passkey, { origin })).error).toBeNull()
}

async function expectLimitByAddress(url: string) {
  const claiming = (_, index) =>
    requestNonce(apiAt(`${url}/auth`), { headers: { 'x-forwarded-for': `127.0.1.${index}` } })
  const answers = await Promise.all(Array.from({ length: 90 }, claiming))
  expect(answers.map(({ errorCode }) => errorCode)).toContain('RATE_LIMITED')
}

for (const { name, as = '', scaffold, build, start, dev, inBrowser } of SERVERS) {
  describe(name + as, async () => {
    const port = await freePort()
    const url = `http://localhost:${port}`
    const create = () =>
      newApp({ ...scaffold, ...recipe('Recipes', { 3000: port }), ...recipe(name, { 3000: port }) })

    async function launch(app: string, line: string) {
      const env = { ...latestEnv, PORT: port, HOST: '127.0.0.1', PASSKEYS: 'on' }
      const server = await serve(app, ['sh', '-c', line], url, env)
      onTestFinished(server.stop)
      return server
    }

    test('serves the page, protects its route, and limits by the real address', async () => {
      const app = create()
      await sh(app, build)
      expect(existsSync(join(app, '.siwegate'))).toBe(false)
      const server = await launch(app, `node ${start}`)
      await expectProtectedRoute(url)
      await expectPasskey(url)
      await inBrowser?.(url)
      expect(server.output()).not.toMatch(/warn|"level":"error"/i)
      await expectLimitByAddress(url)
    })

    if (dev) {
      test('works in development, and keeps the database to itself', async () => {
        const app = create()
        await launch(app, `${dev.command} --host 127.0.0.1 --port ${port}`)
        const statusOf = async (path: string) => (await fetch(url + path)).status
        await expect.poll(() => statusOf('/auth/'), { timeout: 300_000, interval: 500 }).toBe(200)
        await expectProtectedRoute(url)
        expect(await statusOf(`${dev.files}${app}/.siwegate/siwegate.db`)).toBe(403)
      })
    }
  })
}

const onLocalhost = async (app) => (await listen(app)).origin.replace('127.0.0.1', 'localhost')

test('Playwright', async () => {
  const port = await freePort()
  const page = `<!doctype html><script type="module">
    import { createBrowserAuth } from '/client/index.js'
    createBrowserAuth({ endpoint: 'http://localhost:${port}/graphql', provider: window.ethereum })
      .subscribe(({ walletAddress }) => (document.body.textContent = 'Signed in as ' + walletAddress))
  </script>`
  const site = express().get('/', (_, response) => response.send(page))
  const origin = await onLocalhost(site.use(express.static(installed('siwegate/dist'))))
  const config = { use: { launchOptions: launchOptions() }, timeout: 120_000, expect: { timeout: 30_000 } }
  const app = newApp({
    ...recipe('Playwright', { 3000: port, 5173: new URL(origin).port }),
    'playwright.config.js': `export default ${JSON.stringify(config)}`,
  })
  expect(await sh(app, `${TSC} --noEmit tests/*.ts && playwright test --workers=1`)).toContain('1 passed')
})

test('a Farcaster mini app signs in with the wallet of its host, and restores', async () => {
  const site = express()
  const miniAppOrigin = await onLocalhost(site)
  const server = await startServer({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: miniAppOrigin } })
  const html = (script: string) =>
    `<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="/${script}"></script>`
  const app = newApp({
    ...recipe('A Farcaster mini app', { 3000: server.port }),
    'index.html': html('main.ts'),
    'host.html': html('host.js'),
    'host.js': `
      import { exposeToIframe } from '@farcaster/miniapp-host'
      const iframe = document.body.appendChild(document.createElement('iframe'))
      const sdk = {
        getCapabilities: async () => ['wallet.getEthereumProvider'],
        ready: () => void (document.title = 'Ready'),
      }
      exposeToIframe({ iframe, sdk, ethProvider: window.testProvider, miniAppOrigin: '${miniAppOrigin}' })
      iframe.src = '${miniAppOrigin}'`,
    'vite.config.js': "export default { build: { rolldownOptions: { input: ['index.html', 'host.html'] } } }",
  })
  await sh(app, `${TSC} --module preserve --noEmit main.ts && vite build`)
  site.use(express.static(join(app, 'dist')))

  const { page, wallet } = await newBrowser()
  const frame = page.frameLocator('iframe')
  // Another site than localhost, as a real host is.
  await page.goto(`${miniAppOrigin.replace('localhost', '127.0.0.1')}/host.html`)
  await button(frame, 'Sign in').click()
  await button(frame, `Signed in as ${wallet.address}`).waitFor()
  expect(await page.title()).toBe('Ready')
  await page.reload()
  await button(frame, `Signed in as ${wallet.address}`).waitFor()
  expect(wallet.prompts).toHaveLength(1)
})

describe('docs/testing.md', () => {
  test("its first example passes in Node's own runner", async () => {
    const app = newApp(asFiles(blocksUnder('docs/testing.md', 'Testing your app: `siwegate/testing`')))
    expect(await sh(app, 'node --test')).toContain('pass 1')
  })

  test('and its second in Jest', async () => {
    const [code, command] = blocksUnder('docs/testing.md', 'Jest and CommonJS')
    expect(await sh(newApp({ 'package.json': {}, ...asFiles([code]) }), command)).toContain('1 passed')
  })

  test("under TypeScript 5's module: commonjs, the entries have types and load", async () => {
    const code = `
      import { createAuthServer } from 'siwegate'
      import { startTestServer } from 'siwegate/testing'
      startTestServer().then(async ({ signIn, close }) => {
        console.log(typeof createAuthServer, (await signIn()).userId)
        await close()
      })`
    const app = newApp({ 'package.json': {}, 'main.ts': code })
    const flags = '--strict --skipLibCheck --target es2022 --module commonjs --types node'
    const line = `"${root}/node_modules/.bin/tsc" ${flags} main.ts && "${process.execPath}" main.js`
    expect(await sh(app, line)).toBe('function 1\n')
  })
})
