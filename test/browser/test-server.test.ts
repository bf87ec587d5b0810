import { expect, test } from 'vitest'
import { startTestServer } from '../../src/testing/index.js'
import { cleanUpLater } from '../support/clean-up.js'
import { freePort } from '../support/wait.js'
import { newWallet } from '../support/wallet.js'
import { eventually, newBrowser, reaches } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startFixtureApp, startPlainApp } from './support/fixture-app.js'
import { savedToken } from './support/tab.js'

const [plain, react, port] = [await startPlainApp(), await startFixtureApp(), await freePort()]
const WEB3_ALLOWED_SIWE_ORIGINS = `${plain.origin},${react},http://localhost:${port}`
const servers = {
  bearer: await startTestServer({ port, settings: { WEB3_ALLOWED_SIWE_ORIGINS } }),
  cookie: await startTestServer({ settings: { WEB3_ALLOWED_SIWE_ORIGINS, SESSION_COOKIE: 'on' } }),
}
for (const { close } of Object.values(servers)) cleanUpLater(close)

async function signedInBrowser(mode, signer?) {
  const session = await servers[mode].signIn(signer)
  const browser = await newBrowser({ withWallet: false, storageState: session.storageState })
  return { ...browser, ...session, endpoint: `${servers[mode].url}/graphql` }
}

test('storageState opens a cookie session, which can refresh, with no wallet', async () => {
  const { page, context, endpoint, userId } = await signedInBrowser('cookie', newWallet())
  await context.clearCookies({ name: 'siwegate_token' })
  const auth = coreIn(page, plain.origin, { endpoint, session: 'cookie' })
  await auth.open()
  await auth.becomes({ status: 'AUTHENTICATED', user: { id: userId } })
})

test.each(['bearer', 'cookie'])(
  'and a Bearer session with the throw-away wallet (%s server)',
  async (mode) => {
    const { page, endpoint, token } = await signedInBrowser(mode)
    await page.goto(`${react}/?devWallet&endpoint=${endpoint}`)
    await reaches(page, 'AUTHENTICATED')
    expect(await savedToken(page)).toBe(token)
  },
)

test("with walletScript, any signer's Bearer session opens on the built-in page", async () => {
  const { page, walletScript, token } = await signedInBrowser('bearer', newWallet())
  await page.addInitScript(walletScript)
  await page.goto(servers.bearer.url)
  await page.getByRole('heading', { name: 'Your account' }).waitFor()
  expect(await savedToken(page)).toBe(token)
})

test("a page keeps its own origin, and its session in the app's storage", async () => {
  const { page } = await newBrowser()
  const start = `import('/siwegate/client/index.js').then(({ createBrowserAuth }) => {
    const options = { endpoint: '${servers.bearer.url}/graphql', provider: window.testProvider }
    window.auth = createBrowserAuth({ ...options, origin: 'https://app.example.com', storage: sessionStorage })
  })`
  await page.goto(plain.origin)
  await page.evaluate(start)
  const { token } = await page.evaluate(() => window.auth.signIn())
  await page.reload()
  await page.evaluate(start)
  await eventually(() => page.evaluate(() => window.auth.getState().authToken)).toBe(token)
  expect([typeof token, await savedToken(page)]).toEqual(['string', null])
})
