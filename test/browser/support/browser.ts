import type { Browser, BrowserContextOptions, Page } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'
import { cleanUpLater } from '../../support/clean-up.js'
import { launchChromium } from './chromium.js'
import { watchOpenCalls } from './open-calls.js'
import { savedToken, statusOf } from './tab.js'
import { TestWallet } from './wallet.js'

const PATIENCE_MS = 30_000

let launched: Promise<Browser> | undefined

/** One for each test file. */
function sharedChromium() {
  if (!launched) {
    launched = launchChromium()
    cleanUpLater(async () => {
      const closing = launched
      launched = undefined
      await (await closing).close()
    })
  }
  return launched
}

/** A click on a dialog that is still sliding in can press one element and release on another. */
const STILL = '* { animation: none !important; transition: none !important }'
/** With no GPU, shadows and gradients are slow to paint. */
const FLAT = '* { box-shadow: none !important } body { background-image: none !important }'

function restyle(rules: string) {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(rules)
  document.adoptedStyleSheets = [sheet]
}

/**
 * A browser profile of its own, with one blank tab. The test fails if a page in it throws, breaks its
 * Content-Security-Policy or asks anything of a host other than loopback. URLs that match
 * `standIns` are allowed, and get an empty answer without leaving the browser.
 */
export async function newBrowser({
  withWallet = true,
  standIns,
  ...options
}: BrowserContextOptions & { withWallet?: boolean; standIns?: RegExp } = {}) {
  const context = await (await sharedChromium()).newContext({ locale: 'en-US', ...options })
  context.setDefaultTimeout(PATIENCE_MS)
  const openCalls = watchOpenCalls(context)
  await context.addInitScript(restyle, process.env.SCREENSHOTS ? STILL : STILL + FLAT)
  const wallet = new TestWallet()
  if (withWallet) await wallet.install(context)

  if (standIns) await context.route(standIns, (route) => route.fulfill({ json: {} }))

  const faults: string[] = []
  /** The GraphQL fields called so far, and the files fetched. */
  const calls: string[] = []
  const urls: string[] = []
  context.on('weberror', (error) => faults.push(String(error.error().stack)))
  context.on('console', (message) => {
    if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text())
  })
  context.on('request', (request) => {
    const url = request.url()
    urls.push(url)
    if (standIns?.test(url)) return
    if (!/^(http:\/\/(localhost|127\.0\.0\.1):|data:|blob:)/.test(url))
      faults.push(`Third-party request to ${url}`)
    if (url.endsWith('/graphql'))
      calls.push(/(?:query|mutation) (\w+)/.exec(request.postData() ?? '')?.[1] ?? '')
  })
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') {
      for (const { stack } of openCalls) console.error(stack)
      await context.pages()[0]?.screenshot({ path: `test-results/${task.name.replace(/\W+/g, '-')}.png` })
    }
    await context.close()
    expect(faults).toEqual([])
  })

  const countCalls = (field: string) => calls.filter((call) => call === field).length
  return { context, page: await context.newPage(), wallet, calls, countCalls, urls }
}

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: PATIENCE_MS, interval: 25 })

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true })
export const alertText = (page: Page) => page.getByRole('alert').innerText()
export const reaches = (page: Page, status: string) => eventually(() => statusOf(page)).toBe(status)

/** Picks a wallet in RainbowKit's own dialog. */
export async function connect(page: Page, { opener = 'Connect Wallet', wallet = 'Test Wallet' } = {}) {
  await button(page, opener).click()
  await page.getByRole('dialog').getByRole('button', { name: wallet }).click()
}

/** Picks one of the account panel's kinds of method, such as "Add email". */
export async function addMethod(page: Page, name: string) {
  await button(page, 'Add a method').click()
  await button(page, name).click()
}

/** Opens `url`, connects the wallet in RainbowKit's dialog, waits to be signed in and gives the token. */
export async function signIn(page: Page, url: string) {
  await page.goto(url)
  await connect(page)
  await reaches(page, 'AUTHENTICATED')
  return savedToken(page)
}

/** The same with one tap on the built-in page, which is quicker, as it loads no RainbowKit. */
export async function signInOnCard(page: Page, url: string, wallet: string | RegExp = 'Test Wallet') {
  await page.goto(url)
  await button(page, wallet).click()
  await reaches(page, 'AUTHENTICATED')
  return savedToken(page)
}
