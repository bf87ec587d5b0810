import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { button, newBrowser, reaches, signIn } from './support/browser.js'
import { coreIn } from './support/core.js'
import { askForCode, codeField, lastCode, newEmail, outbox } from './support/email.js'
import { startPlainApp, unbundled } from './support/fixture-app.js'
import { expectSpent, watchProofs } from './support/refusals.js'
import { startSite } from './support/site.js'
import { newAccount } from './support/wallet.js'

const { origin } = await startPlainApp(unbundled)
const page = await startSite({ mailer: outbox })
const api = await startSite({
  mailer: outbox,
  settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin, SESSION_COOKIE: 'on' },
})

/** What Safari 15.0, Chrome 90 or Firefox 90 lacks, of all that an app might reach for. */
const MISSING = `
  AbortSignal.timeout AbortSignal.any AbortSignal.prototype.throwIfAborted AbortSignal.prototype.reason
  Array.fromAsync Array.prototype.at Array.prototype.findLast Array.prototype.findLastIndex
  Array.prototype.toReversed Array.prototype.toSorted Array.prototype.toSpliced Array.prototype.with
  String.prototype.at String.prototype.isWellFormed String.prototype.toWellFormed
  Object.hasOwn Object.groupBy Map.groupBy Promise.withResolvers Promise.try RegExp.escape
  Set.prototype.union Set.prototype.intersection Set.prototype.difference
  Uint8Array.fromHex Uint8Array.fromBase64 Uint8Array.prototype.toHex Uint8Array.prototype.toBase64
  URL.canParse URL.parse URLSearchParams.prototype.size Response.json Intl.Segmenter
  Crypto.prototype.randomUUID Navigator.prototype.locks Navigator.prototype.userActivation
  HTMLDialogElement.prototype.show HTMLDialogElement.prototype.showModal HTMLDialogElement.prototype.close
  HTMLFormElement.prototype.requestSubmit HTMLElement.prototype.inert HTMLElement.prototype.showPopover
  Document.prototype.startViewTransition
  window.structuredClone window.BroadcastChannel window.requestIdleCallback window.reportError`

async function oldBrowser() {
  const browser = await newBrowser()
  await browser.context.addInitScript((paths) => {
    for (const path of paths) {
      const names = path.split('.')
      const last = names.pop()
      delete names.reduce((owner, name) => owner[name], window)[last]
    }
  }, MISSING.trim().split(/\s+/))
  return browser
}

test.each(['bearer', 'cookie'])('the client works in %s mode, with no polyfill', async (session) => {
  const { page, wallet, context } = await oldBrowser()
  const proofs = watchProofs(context)
  const auth = coreIn(page, origin, { endpoint: `${api.url}/graphql`, session })
  await auth.open()
  expect(await page.evaluate(() => [AbortSignal.timeout, Object.hasOwn].filter(Boolean).length)).toBe(0)

  wallet.signingError = { code: -32603, message: 'The device is locked' }
  expect((await auth.call('signIn')).error).toMatch('The device is locked')
  wallet.signingError = null
  const { account } = wallet
  wallet.account = { address: account.address, signMessage: newAccount().signMessage }
  expect(await auth.call('signIn')).toMatchObject({ errorCode: 'INVALID_SIGNATURE' })
  wallet.account = account

  await auth.signIn()
  await expectSpent(api, proofs.at(-1))
  await auth.open()
  await auth.becomes('AUTHENTICATED')
  expect(await auth.call('linkEmail', await auth.emailProof(newEmail(), 'LINK'))).toMatchObject({
    success: true,
  })
  expect(await auth.fetchJson('/api/echo')).toHaveProperty(session === 'cookie' ? 'cookie' : 'authorization')
  await auth.call('logout')
  await auth.becomes('IDLE')
})

test('the page signs in with a wallet, restores and logs out', async () => {
  const { page: tab } = await oldBrowser()
  const token = await signIn(tab, page.url)
  expect(
    await tab.evaluate(() => [
      [1, 2].at(-1),
      Object.hasOwn({ a: undefined }, 'a'),
      Object.hasOwn({}, 'valueOf'),
    ]),
  ).toEqual([2, true, false])
  await tab.reload()
  await button(tab, 'Log out').click()
  await page.isRevoked(token)
})

// `npm run check:browsers` misses these, and the tests above do not run every line.
test.each([
  [
    'client wagmi react dev-wallet',
    /\(\?<[!=]|\.at\(|AbortSignal\.\w+\(|URL\.(canParse|parse)\(|structuredClone\(/,
  ],
  ['app/assets', /\(\?<[!=]|AbortSignal\.\w+\(|URL\.(canParse|parse)\(|structuredClone\(/],
])('the build of %s has no look-behind or newer web API', (folders, tooNew) => {
  const files = folders.split(' ').flatMap((name) => {
    const folder = new URL(`../../dist/${name}/`, import.meta.url)
    const scripts = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'))
    return scripts.map((file) => new URL(file, folder))
  })
  expect(files.length).toBeGreaterThan(10)
  expect(files.filter((file) => tooNew.test(readFileSync(file, 'utf8'))).map(String)).toEqual([])
})

const inScript = (zero: string, code: string) =>
  code.replace(/\d/g, (digit) => String.fromCodePoint(zero.codePointAt(0) + Number(digit)))

test.each([
  ['typed in Arabic digits', '٠', false],
  ['pasted in Persian digits, among other numbers', '۰', true],
])('the page takes an email code %s, and refuses a wrong one', async (_, zero, pasted) => {
  const { page: tab, context } = await oldBrowser()
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  async function enter(code: string) {
    if (!pasted) return tab.keyboard.type(inScript(zero, code))
    await tab.evaluate(
      (text) => navigator.clipboard.writeText(text),
      inScript(zero, `1234567: ${code}, 10 min`),
    )
    await tab.keyboard.press('ControlOrMeta+v')
  }
  await tab.goto(page.url)
  await askForCode(tab, newEmail())
  await codeField(tab).focus()
  const refusal = tab.waitForResponse((response) =>
    /authenticateWithEmail/.test(response.request().postData()),
  )
  await enter(lastCode() === '000000' ? '111111' : '000000')
  expect((await (await refusal).json()).data.authenticateWithEmail.errorCode).toBe('CODE_INVALID')
  await reaches(tab, 'ERROR')
  await codeField(tab).fill('')
  await enter(lastCode())
  await reaches(tab, 'AUTHENTICATED')
})
