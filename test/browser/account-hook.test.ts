import { describe, expect, test } from 'vitest'
import { newBrowser, signIn } from './support/browser.js'
import { startFixtureApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'

const origin = await startFixtureApp()
const server = await startSite({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin } })
const app = `${origin}/?accountHook&endpoint=${server.url}/graphql`

describe('useAuthAccount', () => {
  test('lists sessions, and waits for a fresh proof', async () => {
    const { page } = await newBrowser()
    await signIn(page, app)
    await page.getByText('1 sessions').waitFor()
    server.makeSignInsOld()
    const deleting = page.evaluate(() => window.account.deleteAccount())
    await page.waitForFunction(() => window.account.freshProof && window.account.pending === 'deleteAccount')
    await page.evaluate(() => void window.account.freshProof.withWallet())
    expect(await deleting).toMatchObject({ success: true })
    await page.getByText('No sessions').waitFor()
  })
})
