import axe from 'axe-core'
import express from 'express'
import { devices } from 'playwright-core'
import { expect, test } from 'vitest'
import { ADMIN_KEY, storeUsers } from '../support/admin.js'
import { listen } from '../support/listen.js'
import { linkWallet, newWallet, signIn as signInByApi } from '../support/wallet.js'
import { answered, startReceiver, status } from '../support/webhooks.js'
import { audit } from './support/audit.js'
import { alertText, button, connect, eventually, newBrowser, signInOnCard } from './support/browser.js'
import { startSite } from './support/site.js'

const WITH_KEY = { ADMIN_API_KEY: ADMIN_KEY }
const HOSTILE = `<img src=x onerror="throw 1">\u202e${'W'.repeat(150)}`

const heading = (page, name: string) => page.getByRole('heading', { name, exact: true })
const listed = (page) => page.getByRole('table', { name: 'Users' }).getByRole('link').allInnerTexts()
const focused = (page) => page.evaluate(() => document.activeElement.textContent)
const inDialog = (page, name: string) => page.getByRole('dialog').getByRole('button', { name })

async function enterKey(page, key = ADMIN_KEY) {
  await page.getByLabel('API key').fill(key)
  await page.keyboard.press('Enter')
}

async function act(page, name: string) {
  await button(page, name).click()
  await inDialog(page, name).click()
}

test('with the key, under another path: search, page, and manage a user by keyboard', async () => {
  const app = express()
  const url = `${(await listen(app)).origin}/team/auth`
  const site = await startSite({ settings: { ...WITH_KEY, BASE_URL: url } })
  app.use('/team/auth', site.auth.handler)
  await site.db((db) =>
    storeUsers(
      db,
      Array.from({ length: 25 }, (_, index) => ({ methods: [['EMAIL', `user${index + 1}@example.com`]] })),
    ),
  )
  const { page } = await newBrowser({ withWallet: false })
  await page.goto(`${url}/admin/`)
  await enterKey(page, 'wrong')
  expect(await alertText(page)).toBe('That is not this server’s API key.')
  await enterKey(page, ` ADMIN_API_KEY=${ADMIN_KEY} `)
  await page.getByRole('img', { name: 'A bar chart of 25 new users in 30 days' }).waitFor()
  expect(
    await page.evaluate(() => JSON.stringify(localStorage) + document.cookie + location.href),
  ).not.toContain(ADMIN_KEY)

  await page.reload()
  await eventually(() => listed(page)).toHaveLength(20)
  await button(page, 'Older').click()
  await eventually(() => listed(page)).toEqual(['5', '4', '3', '2', '1'])
  await page.getByRole('searchbox').fill('USER25')
  await eventually(() => listed(page)).toEqual(['25'])

  await page.getByRole('link', { name: 'User 25' }).press('Enter')
  await eventually(() => focused(page)).toBe('User 25')
  await button(page, 'Disable user').press('Enter')
  await page.getByRole('dialog', { name: 'Disable user 25?' }).waitFor()
  expect(await focused(page)).toBe('Cancel')
  await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')
  await page.getByRole('status').getByText('User 25 is disabled.').waitFor()
  await eventually(() => focused(page)).toBe('Enable user')

  await page.goBack()
  await eventually(() => focused(page)).toBe('25')
  await page.getByRole('row', { name: /user25@example.com.*Disabled/ }).waitFor()
  await page.goForward()
  await act(page, 'Delete user')
  await page.getByText('No user matches that search.').waitFor()
  await page.getByRole('searchbox').clear()
  await page.getByRole('img', { name: /24 new users/ }).waitFor()

  await page.getByRole('link', { name: 'Webhooks' }).click()
  await page.getByText('Webhooks are off').waitFor()
  await button(page, 'Log out').click()
  await page.getByLabel('API key').waitFor()
  expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain(ADMIN_KEY)
})

test('a wallet is found by its short form, copied and removed; a session is ended, and a body is shown', async () => {
  const receiver = await startReceiver()
  const site = await startSite({ settings: { ...WITH_KEY, ...receiver.settings } })
  const [stolen, kept] = [newWallet(), newWallet()]
  const short = ({ address }) => `${address.slice(0, 6)}…${address.slice(-4)}`
  const thief = await signInByApi(site, stolen)
  await linkWallet(site, thief.token, kept)
  const owner = await signInByApi(site, kept)
  await signInByApi(site)
  const { page } = await newBrowser({ withWallet: false, permissions: ['clipboard-read', 'clipboard-write'] })
  await page.goto(`${site.url}/admin`)
  await enterKey(page)
  await page.getByRole('searchbox').fill(short(stolen))
  await eventually(() => listed(page)).toEqual(['1'])
  await audit(page, 'main', 'admin-search')

  await page.getByRole('link', { name: 'User 1' }).click()
  await button(page, `Copy ${short(stolen)}`).click()
  await page.getByRole('status').getByText('Copied.').waitFor()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(stolen.address)
  await button(page, `Remove ${short(stolen)}`).click()
  await inDialog(page, 'Remove method').click()
  await eventually(() => focused(page)).toBe('User 1')
  expect(await site.validate(thief.token)).toMatchObject({ valid: false })
  expect(await site.validate(owner.token)).toMatchObject({ valid: true })

  await page.getByRole('button', { name: /^End the session/ }).click()
  await inDialog(page, 'End session').click()
  await page.getByText('Not signed in anywhere.').waitFor()

  await button(page, `Remove ${short(kept)}`).click()
  await inDialog(page, 'Remove method').click()
  expect(await alertText(page)).toContain('the only way into the account of user 1.')
  expect(await page.locator('.notice').innerText()).toBe('')
  await audit(page, 'dialog', 'admin-last-method')
  await page.getByLabel('Do it anyway').check()
  await inDialog(page, 'Remove method').click()
  await page.getByText('Nobody can sign in to this account.').waitFor()

  await page.getByRole('link', { name: 'Webhooks' }).click()
  await button(page, 'Body of method.linked of user 1').click()
  const sent = (await receiver.received(5)).find(({ type }) => type === 'method.linked')
  expect(JSON.parse(await page.locator('pre').innerText())).toEqual(JSON.parse(sent.body))
  await audit(page, 'dialog', 'admin-body')
})

test.each(['off', 'on'])(
  'an admin signs in, and again for a late change, with SESSION_COOKIE=%s',
  async (SESSION_COOKIE) => {
    const { page, wallet } = await newBrowser()
    const site = await startSite({
      settings: { ADMIN_ROLE: 'admin', SESSION_COOKIE },
      roles: { admin: [{ members: [wallet.address] }] },
    })
    const victim = await signInByApi(site)
    await page.goto(`${site.url}/admin#/users/1`)
    await button(page, 'Sign in').click()
    await connect(page)
    await heading(page, 'User 1').waitFor()

    site.makeSignInsOld()
    await act(page, 'End sessions')
    await inDialog(page, 'Sign in again').waitFor()
    expect(await site.validate(victim.token)).toMatchObject({ valid: true })
    await inDialog(page, 'Sign in again').click()
    await page.waitForURL(/return_to/)
    await page.getByRole('button', { name: /^Sign in/ }).click()
    await act(page, 'End sessions')
    await page.getByText('Not signed in anywhere.').waitFor()
    expect(await site.validate(victim.token)).toMatchObject({ valid: false })

    await page.route('**/graphql', (route) => route.abort())
    // React schedules through a MessageChannel. Slowed, it first renders after the session's check has failed.
    await page.addInitScript(() => {
      const { postMessage } = MessagePort.prototype
      MessagePort.prototype.postMessage = function (message) {
        setTimeout(() => postMessage.call(this, message), 100)
      }
    })
    await page.reload()
    expect(await alertText(page)).toContain('cannot be')
    await page.unrouteAll()
    await button(page, 'Try again').click()
    await heading(page, 'User 1').waitFor()

    await button(page, 'Log out').click()
    await button(page, 'Sign in').waitFor()
    expect(await site.db((db) => db.selectFrom('sessions').select('id').execute())).toEqual([])
  },
)

test('an ordinary user is told so, and the sign-in page fetches none of the admin page', async () => {
  const site = await startSite({
    settings: { ADMIN_ROLE: 'admin' },
    roles: { admin: [{ members: ['boss@example.com'] }] },
  })
  const { page, urls } = await newBrowser()
  const token = await signInOnCard(page, site.url)
  expect(urls.filter((url) => url.includes('admin'))).toEqual([])
  await page.goto(`${site.url}/admin`)
  expect(await alertText(page)).toBe('You are signed in, but this account is not an admin.')
  expect(await site.validate(token)).toMatchObject({ valid: true })
})

test.each([
  ['a narrow phone', { ...devices['Pixel 7'], deviceScaleFactor: 1, viewport: { width: 320, height: 640 } }],
  ['a desktop', { viewport: { width: 1100, height: 800 } }],
])("on %s every view fits, passes axe and keeps users' text as text", async (_name, device) => {
  const receiver = await startReceiver()
  receiver.answer = status(503, { 'retry-after': '600' })
  const site = await startSite({
    settings: { ...WITH_KEY, ...receiver.settings, ADMIN_ROLE: 'admin' },
    roles: { admin: [{ members: ['boss@example.com'] }] },
  })
  await signInByApi(site)
  await answered(site, 1)
  await site.db(async (db) => {
    await db.updateTable('users').set({ external_id: HOSTILE }).execute()
    await db.updateTable('sessions').set({ user_agent: HOSTILE }).execute()
    await db
      .updateTable('user_auth')
      .set({ type: 'OIDC', label: HOSTILE, identifier: `${HOSTILE}!` })
      .execute()
    await db.updateTable('deliveries').set({ last_result: HOSTILE }).execute()
    await storeUsers(db, [{ disabled: true }, { methods: [['EMAIL', 'boss@example.com']] }])
  })

  const { page } = await newBrowser({ ...device, withWallet: false })
  async function auditView(hostileTexts: number) {
    await eventually(() => page.getByText('<img src=x').filter({ visible: true }).count()).toBe(hostileTexts)
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      const { violations } = await page.evaluate(() =>
        window.axe.run({ resultTypes: ['violations'], preload: false }),
      )
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
      ).toEqual([])
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(device.viewport.width)
    expect(await page.locator('body').innerText()).not.toContain('\u202e')
  }
  await page.addInitScript(axe.source)
  await page.goto(`${site.url}/admin`)
  await button(page, 'Sign in').waitFor()
  await auditView(0)

  await enterKey(page)
  await page.getByText('Show as a table').click()
  await auditView(2)
  await page.getByRole('link', { name: 'User 1' }).click()
  await page.getByText('None.', { exact: true }).waitFor()
  await auditView(4)
  await button(page, 'Delete user').click()
  await auditView(5)
  await page.keyboard.press('Escape')

  await page.getByRole('link', { name: 'Webhooks' }).click()
  await auditView(1)
  receiver.answer = status(204)
  await button(page, 'Retry user.created of user 1').click()
  await page.getByRole('row', { name: /Delivered HTTP 204/ }).waitFor()
})
