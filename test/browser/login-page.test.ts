import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { button, eventually, newBrowser, reaches, signInOnCard } from './support/browser.js'
import { outbox } from './support/email.js'
import { startPlainApp } from './support/fixture-app.js'
import { consentAs, startIssuer } from './support/oidc.js'
import { startProductionSite, startSite } from './support/site.js'
import { outlastAutoPrompt } from './support/tab.js'

const [{ origin }, issuer, port] = [await startPlainApp(), await startIssuer(), await freePort()]
const origins = `http://localhost:${port},${origin}`
const server = await startSite({
  port,
  settings: {
    ...issuer.settings,
    WEB3_ALLOWED_SIWE_ORIGINS: origins,
    SESSION_COOKIE: 'on',
    APP_NAME: 'Mint',
  },
})
issuer.allow(server.url)

describe('return_to', () => {
  const target = `${origin}/?tab=2`
  const login = (to = target) => `${server.url}/?return_to=${encodeURIComponent(to)}`

  test('is followed after a trip to a provider', async () => {
    const { page } = await newBrowser({ withWallet: false })
    await page.goto(login())
    await button(page, 'Continue with single sign-on').click()
    await consentAs(page, 'ada')
    await page.waitForURL(target)
  })

  test('is followed after a sign-in, is a link for someone signed in, and is followed once their token is renewed', async () => {
    const { page, wallet } = await newBrowser()
    await page.goto(login())
    await button(page, 'Test Wallet').click()
    await page.waitForURL(target)

    await page.goto(login())
    expect(await page.getByRole('link', { name: 'Back to Mint' }).getAttribute('href')).toBe(target)
    await outlastAutoPrompt(page)
    expect(page.url()).toBe(login())

    await page.goto('about:blank')
    server.clock.advance(2 * 86_400)
    await page.goto(login(), { waitUntil: 'commit' })
    await page.waitForURL(target)
    expect(wallet.prompts).toHaveLength(1)
  })

  test('is ignored on an origin that is not allowed', async () => {
    const { page } = await newBrowser()
    await signInOnCard(page, login('http://localhost:1/'))
    await page.getByRole('heading', { name: 'Your account' }).waitFor()
    expect(await page.getByRole('link').count()).toBe(0)
  })
})

test("shows the app's logo, accent and links", async () => {
  const logo = join(tempDirectory(), 'logo.svg')
  writeFileSync(
    logo,
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><path d="M0 0h90v30H0z"/></svg>',
  )
  const terms = 'https://example.com/terms'
  const { url } = await startProductionSite({
    settings: {
      APP_LOGO: logo,
      APP_ACCENT_COLOR: '#005a32',
      APP_TERMS_URL: terms,
      WEB3_WALLETCONNECT_PROJECT_ID: '0'.repeat(32),
    },
  })
  const { page } = await newBrowser({ withWallet: false })
  await page.goto(url)
  const image = page.locator('main img')
  await eventually(() => image.evaluate((one) => one.naturalWidth)).toBe(90)
  expect(await page.locator('link[rel=icon]').getAttribute('href')).toBe(await image.getAttribute('src'))
  await eventually(() =>
    button(page, 'Connect Wallet').evaluate((one) => getComputedStyle(one).backgroundColor),
  ).toBe('rgb(0, 90, 50)')
  expect(await page.getByRole('link', { name: 'Terms of Service' }).getAttribute('href')).toBe(terms)
  expect(await page.getByText('Privacy').count()).toBe(0)
})

test('loads under 150 KB of gzipped script before the first tap, whatever is turned on', async () => {
  const settings = {
    WEB3_WALLETCONNECT_PROJECT_ID: '0'.repeat(32),
    WEB3_SUPPORTED_CHAINS: '1,100,solana',
    ...issuer.settings,
  }
  const { url } = await startSite({ mailer: outbox, settings })
  const { page, urls } = await newBrowser()
  await page.goto(url, { waitUntil: 'networkidle' })
  await reaches(page, 'IDLE')
  const scripts = urls.filter((fetched) => fetched.endsWith('.js'))
  const sizes = await Promise.all(
    scripts.map(async (script) => gzipSync(await (await fetch(script)).text()).length),
  )
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(150_000)
})

test('says so when the rest cannot be loaded, and an installed wallet still signs in', async () => {
  const { page } = await newBrowser()
  await page.goto(server.url)
  await reaches(page, 'IDLE')
  await page.route('**/assets/*', (route) => route.abort())
  await button(page, 'Connect Wallet').click()
  await page.getByRole('alert').getByText('could not be loaded').waitFor()
  await button(page, 'Test Wallet').click()
  await page.getByRole('heading', { name: 'Your account' }).waitFor()
})
