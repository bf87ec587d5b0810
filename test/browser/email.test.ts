import { expect, test } from 'vitest'
import { audit } from './support/audit.js'
import { alertText, button, connect, eventually, newBrowser, reaches } from './support/browser.js'
import {
  askForCode,
  codeField,
  enterCode,
  lastCode,
  newEmail,
  outbox,
  signInByEmail,
} from './support/email.js'
import { startSite } from './support/site.js'
import { claimsOf, disconnect, outlastAutoPrompt, savedToken, statusOf } from './support/tab.js'

const server = await startSite({ mailer: outbox })

test('a bad address and a wrong code are explained, and a pasted subject line signs in', async () => {
  const { page, countCalls } = await newBrowser({
    withWallet: false,
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  await page.goto(server.url)
  await askForCode(page, 'not an address')
  expect(await alertText(page)).toMatch(/email address/i)
  await askForCode(page, 'zoë+tag@bücher.example')
  expect(await codeField(page).getAttribute('autocomplete')).toBe('one-time-code')

  await page.keyboard.type(lastCode() === '000000' ? '111111' : '000000')
  expect(await alertText(page)).toMatch(/code/i)
  expect(await statusOf(page)).toBe('ERROR')

  const spaced = lastCode().replace(/\d{3}/, '$& ')
  await page.evaluate(
    (text) => navigator.clipboard.writeText(text),
    `Web3 sign-in: ${spaced} is valid for 10 minutes`,
  )
  await page.keyboard.press('ControlOrMeta+v')
  await reaches(page, 'AUTHENTICATED')
  expect(countCalls('authenticateWithEmail')).toBe(2)
})

test('going back keeps the code, and a new one can be had after the countdown or the last try', async () => {
  const limited = await startSite({ mailer: outbox, settings: { RATE_LIMIT: 'on' } })
  const { page, countCalls } = await newBrowser({ withWallet: false })
  const email = newEmail()
  await page.clock.install()
  await page.goto(limited.url)
  await askForCode(page, email)
  await button(page, 'Back').click()
  await askForCode(page, email)
  await button(page, 'Change email').click()
  await page.reload()
  await askForCode(page, ` ${email.toUpperCase()}`)
  await button(page, /^Resend in \d+ s$/).click({ force: true })
  expect(countCalls('sendEmailVerificationCode')).toBe(1)

  limited.clock.advance(120)
  await page.clock.fastForward(120_000)
  await button(page, 'Resend code').click()
  await button(page, /^Resend in/).waitFor()
  for (const [by, advice] of ['4 tries', '3 tries', '2 tries', '1 try', 'Ask for a new one'].entries()) {
    await codeField(page).fill(String((Number(lastCode()) + by + 1) % 1e6).padStart(6, '0'))
    await page.getByRole('alert').getByText(advice).waitFor()
  }
  expect(await page.getByRole('status').innerText()).toContain(email)
  await page
    .getByRole('button', { name: 'Resend code', disabled: false })
    .click({ trial: true, timeout: 5000 })
  await audit(page, 'main', 'code-used-up')
  await button(page, 'Resend code').click()
  await button(page, /^Resend in/).waitFor()
  await enterCode(page)
  await reaches(page, 'AUTHENTICATED')
  expect(countCalls('sendEmailVerificationCode')).toBe(3)
})

test('a mail outage is reported, and the address is kept', async () => {
  const broken = await startSite({
    mailer: { send: () => Promise.reject(new Error('Connection refused')) },
  })
  const { page } = await newBrowser({ withWallet: false })
  await page.goto(broken.url)
  await askForCode(page, 'ada@example.com')
  expect(await alertText(page)).toMatch(/could not/i)
  expect(await page.getByLabel('Email address').inputValue()).toBe('ada@example.com')
})

test('an email session restores with no wallet, and outlasts a wallet that comes and goes', async () => {
  const { page, wallet } = await newBrowser()
  const token = await signInByEmail(page, server.url)
  await page.reload()
  await reaches(page, 'AUTHENTICATED')

  await connect(page)
  await button(page, 'Link this wallet').waitFor()
  await outlastAutoPrompt(page)
  await wallet.switchAccount()
  await eventually(() => page.locator('main').innerText()).toContain(wallet.account.address.slice(-4))
  await disconnect(page)
  await button(page, 'Connect Wallet').waitFor()

  expect([await statusOf(page), await savedToken(page)]).toEqual(['AUTHENTICATED', token])
  expect(claimsOf(token).web3_wallet).toBeUndefined()
  expect(wallet.prompts).toEqual([])
})
