import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { createOutbox, emailProof, sendCode, signInByEmail, submitCode } from '../support/email.js'
import {
  databases,
  movableClock,
  newDatabase,
  startServer,
  type TestServer,
  tempDirectory,
} from '../support/server.js'
import { startSmtp } from '../support/smtp.js'
import { freePort } from '../support/wait.js'

const wrong = <Proof extends { code: string }>(proof: Proof, by = 1) => ({
  ...proof,
  code: String((Number(proof.code) + by) % 1_000_000).padStart(6, '0'),
})

describe.each(databases)('email on %s', (database) => {
  const clock = movableClock()
  let smtp: Awaited<ReturnType<typeof startSmtp>>
  let server: TestServer
  beforeAll(async () => {
    smtp = await startSmtp()
    server = await startServer({
      database,
      clock,
      settings: { ...smtp.settings, APP_NAME: 'Café <b>\r\nBcc: x@example.com' },
    })
  })

  test('sends the code as text and HTML, and stores only a hash of it', async () => {
    const proof = await emailProof(server, smtp, ' Ada+Mint@Example.com ')
    expect(smtp.mails.at(-1)).toEqual({
      recipients: ['ada+mint@example.com'],
      from: '"Mint" <login@example.com>',
      subject: `${proof.code} is your Café <b> Bcc: x@example.com code`,
      text: expect.stringContaining(`\n${proof.code}\n`),
      html: expect.stringMatching(new RegExp(`Café &#60;b&#62;.*>${proof.code}<`, 's')),
    })
    expect(proof.code).toMatch(/^\d{6}$/)
    const { payload } = await server.db((db) =>
      db.selectFrom('nonces').select('payload').executeTakeFirstOrThrow(),
    )
    expect(payload).toMatch(/^[\w-]{43}$/)

    const pasted = ` ${proof.code.slice(0, 3)}\u00a0${proof.code.slice(3)}\n`
    const { token } = await submitCode(server, { ...proof, email: 'ADA+MINT@example.com', code: pasted })
    expect((await server.me(token)).authMethods).toMatchObject([
      { type: 'EMAIL', identifier: 'ada+mint@example.com' },
    ])
    expect((await submitCode(server, proof)).errorCode).toBe('CODE_INVALID')
  })

  test('both spellings of an international domain are one account; a plus-address is its own', async () => {
    const tokens = []
    for (const email of ['bo@Bücher.example', 'bo@xn--bcher-kva.example', 'bo+2@bücher.example']) {
      tokens.push((await signInByEmail(server, smtp, email)).token)
    }
    const [first, second, third] = tokens.map((token) => decodeJwt(token).userId)
    expect(second).toBe(first)
    expect(third).not.toBe(first)
    expect((await server.me(tokens[0])).authMethods[0].label).toBe('bo@bücher.example')
  })

  test('answers alike whether or not the address has an account', async () => {
    await signInByEmail(server, smtp, 'known@example.com')
    const answer = {
      success: true,
      blob: expect.stringMatching(/^[0-9a-f]{32}$/),
      error: null,
      errorCode: null,
      retryAfterSeconds: 0,
    }
    expect(await sendCode(server, 'known@example.com')).toEqual(answer)
    expect(await sendCode(server, 'unknown@example.com')).toEqual(answer)
    expect((await sendCode(server, 'no address')).errorCode).toBe('INVALID_INPUT')
  })

  test('a code is good for its own address and attempt, for 10 minutes', async () => {
    const proof = await emailProof(server, smtp, 'cy@example.com')
    const late = await emailProof(server, smtp, 'cy@example.com')
    for (const change of [{ email: 'victim@example.com' }, { blob: 'other' }, { code: '12' }]) {
      expect((await submitCode(server, { ...proof, ...change })).errorCode).toBe('CODE_INVALID')
    }
    clock.advance(590)
    expect((await submitCode(server, proof)).success).toBe(true)
    clock.advance(11)
    expect((await submitCode(server, late)).errorCode).toBe('CODE_INVALID')
  })

  test('the fifth try may be right; the sixth may not', async () => {
    for (const [wrongTries, errorCode] of [
      [4, null],
      [5, 'CODE_INVALID'],
    ] as const) {
      const proof = await emailProof(server, smtp, 'di@example.com')
      for (let tried = 0; tried < wrongTries; tried++)
        expect((await submitCode(server, wrong(proof))).errorCode).toBe('CODE_INVALID')
      expect((await submitCode(server, proof)).errorCode).toBe(errorCode)
    }
  })

  test('of 40 parallel guesses, five are judged', async () => {
    const proof = await emailProof(server, smtp, 'ed@example.com')
    const results = await Promise.all(
      Array.from({ length: 40 }, (_, index) => submitCode(server, wrong(proof, index + 1))),
    )
    expect(results.map((result) => result.errorCode)).toEqual(Array(40).fill('CODE_INVALID'))
    expect(results.filter((result) => result.error.startsWith('That code is wrong'))).toHaveLength(5)
    expect((await submitCode(server, proof)).errorCode).toBe('CODE_INVALID')
  })

  test('parallel uses of the right code give one token', async () => {
    const proof = await emailProof(server, smtp, 'flo@example.com')
    const results = await Promise.all(Array.from({ length: 10 }, () => submitCode(server, proof)))
    expect(results.map((result) => result.errorCode).sort()).toEqual([...Array(9).fill('CODE_INVALID'), null])
  })

  test('new codes and other replicas do not reset the budget of 20 wrong codes a day', async () => {
    const mailer = createOutbox()
    const settings = { ...newDatabase(database), SESSION_ENCRYPTION_KEY: 'k'.repeat(32) }
    const [one, two] = [
      await startServer({ clock, mailer, settings }),
      await startServer({ clock, mailer, settings }),
    ]
    const proofs = []
    for (let count = 0; count < 30; count++) proofs.push(await emailProof(one, mailer, 'gus@example.com'))
    const results = await Promise.all(
      proofs.map((proof, index) => submitCode(index % 2 ? one : two, wrong(proof))),
    )
    expect(results.map((result) => result.errorCode).sort()).toEqual([
      ...Array(20).fill('CODE_INVALID'),
      ...Array(10).fill('RATE_LIMITED'),
    ])

    const refusal = await signInByEmail(two, mailer, 'gus@example.com')
    expect(refusal).toMatchObject({
      errorCode: 'RATE_LIMITED',
      retryAfterSeconds: expect.closeTo(86_400, -3),
    })
    expect((await signInByEmail(one, mailer, 'other@example.com')).success).toBe(true)
    clock.advance(86_400)
    expect((await signInByEmail(one, mailer, 'gus@example.com')).success).toBe(true)
  })

  test('there is a wait between sends and a cap per hour, and a failed send uses up neither', async () => {
    const limited = await startServer({ database, clock, settings: { ...smtp.settings, RATE_LIMIT: 'on' } })
    smtp.state.refusing = true
    expect(await sendCode(limited, 'hal@example.com')).toMatchObject({
      success: false,
      blob: null,
      errorCode: 'MAIL_UNAVAILABLE',
    })
    expect(limited.logs.find((line) => line.level === 'error')).toMatchObject({
      event: 'failure',
      reason: expect.stringMatching(/Refused "\*{6} is your .* for <…@example.com>/),
    })
    smtp.state.refusing = false

    const sends = await Promise.all([1, 2, 3].map(() => sendCode(limited, 'hal@example.com')))
    expect(sends.map((send) => send.errorCode).sort()).toEqual(['RATE_LIMITED', 'RATE_LIMITED', null])
    expect(sends.find((send) => send.success).retryAfterSeconds).toBe(30)
    const later = []
    for (let count = 0; count < 10; count++) {
      clock.advance(31)
      later.push((await sendCode(limited, 'HAL@example.com')).errorCode)
    }
    expect(later).toEqual([...Array(9).fill(null), 'RATE_LIMITED'])
  })

  test('the last wrong try of a code ends the wait for a new one, once', async () => {
    const limited = await startServer({ database, clock, settings: { ...smtp.settings, RATE_LIMIT: 'on' } })
    const proof = await emailProof(limited, smtp, 'ida@example.com')
    for (let tried = 0; tried < 4; tried++) await submitCode(limited, wrong(proof))
    expect((await sendCode(limited, 'ida@example.com')).errorCode).toBe('RATE_LIMITED')
    expect(await submitCode(limited, wrong(proof))).toMatchObject({
      errorCode: 'CODE_INVALID',
      retryAfterSeconds: 0,
    })
    expect((await sendCode(limited, 'ida@example.com')).success).toBe(true)
    await submitCode(limited, wrong(proof))
    expect((await sendCode(limited, 'ida@example.com')).errorCode).toBe('RATE_LIMITED')
  })
})

test('an SMTP server that is down gives MAIL_UNAVAILABLE', async () => {
  const server = await startServer({
    settings: { SMTP_URL: `smtp://127.0.0.1:${await freePort()}`, MAIL_FROM: 'a@example.com' },
  })
  expect((await sendCode(server, 'ada@example.com')).errorCode).toBe('MAIL_UNAVAILABLE')
})

test('without SMTP the code goes to the terminal', async () => {
  const server = await startServer()
  const terminal = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  const { blob } = await sendCode(server, 'ada@example.com')
  const code = /\d{6}/.exec(String(terminal.mock.lastCall?.[0]))?.[0] ?? ''
  terminal.mockRestore()
  expect((await submitCode(server, { email: 'ada@example.com', code, blob })).success).toBe(true)
})

test('in production email is off without SMTP', async () => {
  const origin = 'https://app.example'
  const settings = {
    NODE_ENV: 'production',
    SESSION_ENCRYPTION_KEY: 'k'.repeat(32),
    BASE_URL: origin,
    WEB3_ALLOWED_SIWE_ORIGINS: origin,
  }
  const server = await startServer({ settings })
  expect(await server.call('{ authConfig { email } }')).toEqual({ email: false })
  expect((await sendCode(server, 'ada@example.com')).errorCode).toBe('METHOD_NOT_CONFIGURED')
})

test.each([
  ['5.1.1 <relay@example.com>: no such user', 'refusal', /does not take mail/],
  ['No such user here', 'refusal', /does not take mail/],
  ['5.1.1 User unknown in relay recipient table', 'refusal', /does not take mail/],
  ['Requested action not taken: mailbox unavailable', 'refusal', /does not take mail/],
  ['Access denied - Invalid HELO name', 'failure', /could not be sent/],
  ['Outgoing mail from "example.com" has been suspended.', 'failure', /could not be sent/],
  ['5.7.1 Relaying denied', 'failure', /could not be sent/],
  ['Sender verify failed', 'failure', /could not be sent/],
])('SMTP\'s "550 %s" is logged as a %s', async (words, event, message) => {
  const smtp = await startSmtp()
  smtp.state.recipientError = words
  const server = await startServer({ settings: smtp.settings })
  expect(await sendCode(server, 'relay@example.com')).toMatchObject({
    errorCode: 'MAIL_UNAVAILABLE',
    error: expect.stringMatching(message),
  })
  expect(server.logs.filter(({ code }) => code)).toMatchObject([
    { event, reason: expect.stringContaining('550') },
  ])
  expect(JSON.stringify(server.logs)).not.toContain('relay@')
})

test.each([
  '"Mint, Inc." <login@example.com>',
  '"Mint, Inc. <login@example.com>"',
  `'"Mint, Inc." <login@example.com>'`,
])('MAIL_FROM=%s is one sender with a comma in its name', async (from) => {
  const [smtp, directory] = [await startSmtp(), tempDirectory()]
  writeFileSync(join(directory, '.env'), `MAIL_FROM=${from}\n`)
  await sendCode(
    await startServer({ directory, settings: { SMTP_URL: smtp.settings.SMTP_URL } }),
    'ada@example.com',
  )
  expect(smtp.mails).toMatchObject([{ from: '"Mint, Inc." <login@example.com>' }])
})

test.each(['arab', 'arabext', 'deva', 'thai'])(
  'a code in %s digits signs in, if it is the right one',
  async (numberingSystem) => {
    const mailer = createOutbox()
    const server = await startServer({ mailer })
    const inScript = ({ code, ...rest }) => ({
      ...rest,
      code: code.replace(/\d/g, (digit) => Number(digit).toLocaleString('en', { numberingSystem })),
    })
    const proof = await emailProof(server, mailer, 'ada@example.com')
    expect(inScript(proof).code).not.toMatch(/[0-9]/)
    expect((await submitCode(server, inScript(wrong(proof)))).errorCode).toBe('CODE_INVALID')
    expect((await submitCode(server, inScript(proof))).success).toBe(true)
    expect((await submitCode(server, inScript(proof))).errorCode).toBe('CODE_INVALID')
  },
)

test('a full-width address is the plain one, unless an account is stored under it', async () => {
  const mailer = createOutbox()
  const server = await startServer({ mailer })
  const enter = async (email: string) => [
    decodeJwt((await signInByEmail(server, mailer, email)).token).userId,
    mailer.mails.at(-1).to,
  ]
  expect(await enter('ａｄａ@example.com')).toEqual([1, 'ada@example.com'])
  expect(await enter('ada@example.com')).toEqual([1, 'ada@example.com'])

  // As a release before this rule stored it.
  await server.db((db) => db.updateTable('user_auth').set({ identifier: 'ａｄａ@example.com' }).execute())
  expect(await enter('ada@example.com')).toEqual([2, 'ada@example.com'])
  expect(await enter('ａｄａ@example.com')).toEqual([1, 'ａｄａ@example.com'])
})
