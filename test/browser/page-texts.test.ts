import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tempDirectory } from '../support/server.js'
import { button, eventually, newBrowser } from './support/browser.js'
import { lastCode, outbox } from './support/email.js'
import { startSite } from './support/site.js'
import { cutOff } from './support/tab.js'

/** Writes each Latin letter outside a placeholder as an Arabic one, so that whatever is left in English shows. */
const disguise = (text) =>
  text.replace(/\{\w+\}|[a-z]/gi, (found) =>
    found.length > 1 ? found : 'ابتثجحخدذرزسشصضطظعغفقكلمنه'[Number.parseInt(found, 36) - 10],
  )

const { lang, dir, ...texts } = JSON.parse(readFileSync('docs/texts.json', 'utf8'), (_, value) =>
  typeof value === 'string' ? disguise(value) : value,
)
const file = join(tempDirectory(), 'texts.json')
const errors = { ...texts.errors, CODE_INVALID: '<b>خطأ</b>', RATE_LIMITED: 'انتظر {seconds}' }
writeFileSync(file, JSON.stringify({ ...texts, errors, lang: 'ar' }))
const server = await startSite({
  mailer: outbox,
  settings: {
    APP_TEXTS: file,
    RATE_LIMIT: 'on',
    APP_NAME: 'Mint',
    APP_TERMS_URL: 'https://example.com/terms',
    APP_PRIVACY_URL: 'https://example.com/privacy',
  },
})

const NAMES = /Mint|Test Wallet|Ethereum|Chrome|Linux|macOS|Windows|0x[\w…]+|ada@example\.com/g
const SMALL = { viewport: { width: 320, height: 640 } }

async function expectTranslated(page) {
  const { shown, width } = await page.evaluate(() => ({
    width: document.documentElement.scrollWidth,
    shown: [
      document.title,
      ...[...document.querySelectorAll('body *')].flatMap((one) =>
        ['aria-label', 'aria-description', 'title', 'placeholder'].map(
          (name) => one.getAttribute(name) ?? '',
        ),
      ),
    ].join(' '),
  }))
  const visible = await page.locator('body').innerText()
  expect(`${shown} ${visible}`.replace(NAMES, '').match(/[a-z{}]+/gi)).toBeNull()
  expect(width).toBe(320)
}

test('a wallet signs in and reaches its account from right to left, with no English left', async () => {
  const { page, wallet } = await newBrowser(SMALL)
  const signing = wallet.hold('personal_sign')
  await page.goto(`${server.url}/?return_to=/`)
  await page.getByRole('link', { name: texts.privacy }).waitFor()
  await button(page, texts.throwAwayWallet).waitFor()
  expect(await page.evaluate(() => [document.documentElement.lang, document.dir])).toEqual(['ar', 'rtl'])
  await expectTranslated(page)

  await button(page, 'Test Wallet').click()
  await page.getByText(texts.signMessage).waitFor()
  expect((await button(page, texts.back).boundingBox()).x).toBeGreaterThan(240)
  await expectTranslated(page)
  signing()

  await page.getByText(texts.thisDevice).waitFor()
  await page.goto(`${server.url}/?return_to=/`)
  await page.getByText(texts.thisDevice).waitFor()
  await page.getByRole('link', { name: 'Mint' }).waitFor()
  await button(page, texts.addMethod).click()
  await button(page, texts.deleteAccount).click()
  expect(await page.getByRole('dialog').innerText()).toContain(`\u2068${wallet.account.address.slice(0, 6)}…`)
  await expectTranslated(page)
})

test('errors are translated and stay text, and so is the page without its server', async () => {
  const { page } = await newBrowser(SMALL)
  await cutOff(page)
  await page.goto(server.url)
  await page.getByRole('heading', { name: texts.unavailable }).waitFor()
  await expectTranslated(page)

  await page.unrouteAll()
  await page.getByLabel(texts.emailAddress).fill('ada@example.com')
  await button(page, texts.sendCode).click()
  await page.getByLabel(texts.code).waitFor()
  await expectTranslated(page)
  await page.getByLabel(texts.code).fill(lastCode() === '000000' ? '111111' : '000000')
  await eventually(() => page.getByRole('alert').innerText()).toBe('<b>خطأ</b>')

  // Another tab does not know of that code.
  await page.evaluate(() => sessionStorage.clear())
  await button(page, texts.changeEmail).click()
  await button(page, texts.sendCode).click()
  await eventually(() => page.getByRole('alert').innerText()).toMatch(/^انتظر \u2068\d+\u2069$/)
})

test("RainbowKit's dialog follows the language", async () => {
  const { page } = await newBrowser()
  await page.goto(server.url)
  await button(page, texts.connectWallet).click()
  await page.getByRole('dialog').getByText(texts.developmentGroup).waitFor()
  expect(await page.getByRole('dialog').evaluate((one) => getComputedStyle(one).direction)).toBe('ltr')
  await eventually(() => page.getByRole('dialog').getByRole('heading').innerText()).toMatch(/^\p{sc=Arabic}/u)
})
