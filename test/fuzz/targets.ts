import assert from 'node:assert/strict'
import { base58 } from '@scure/base'
import { parseSignInMessageText } from '@solana/wallet-standard-util'
import fc from 'fast-check'
import { SiweMessage as ReferenceMessage } from 'siwe'
import { formatSiwsMessage, parseSiwsMessage } from '../../src/server/methods/solana/message.js'
import { AuthError, type ErrorCode } from '../../src/shared/errors.js'
import { formatSiweMessage } from '../../src/siwe/format.js'
import { checkMessageOrigin, matchOrigin } from '../../src/siwe/origin.js'
import { parseSiweMessage } from '../../src/siwe/parse.js'
import { anyMessage, anySolanaMessage, damaged } from './arbitraries.js'
import { type FuzzTarget, target } from './target.js'

function attempt<T>(action: () => T, code: ErrorCode, wording: RegExp): T | undefined {
  try {
    return action()
  } catch (error) {
    if (!(error instanceof AuthError)) throw error
    assert.equal(error.code, code)
    assert.match(error.message, wording)
    return undefined
  }
}

/** A text is refused in one short line, or else nothing in it was skipped and `siwe` reads it alike. */
const parser = target(damaged(anyMessage.map(formatSiweMessage), 3), (text) => {
  const message = attempt(() => parseSiweMessage(text), 'MESSAGE_INVALID', /^Line \d+ [^\n\r]{10,700}$/)
  if (!message) return false
  assert.match(text, /^[ -~\n]+$/)

  const canonical = text
    .replace(/(?<=^.*\n)0x\w{40}/, message.address)
    .replace(/(?<=\nVersion: 1\nChain ID: )0+(?=\d)/, '')
  assert.equal(formatSiweMessage(message), canonical)

  const reference = new ReferenceMessage(canonical)
  for (const field of [
    'domain',
    'address',
    'uri',
    'chainId',
    'nonce',
    'expirationTime',
    'notBefore',
  ] as const) {
    assert.equal(reference[field], message[field])
  }
  return true
})

/** The same for Solana, against the Wallet Standard's parser. Neither kind of message passes as the other. */
const solanaParser = target(damaged(anySolanaMessage.map(formatSiwsMessage), 3), (text) => {
  assert.throws(() => parseSiweMessage(text), { code: 'MESSAGE_INVALID' })
  const message = attempt(() => parseSiwsMessage(text), 'MESSAGE_INVALID', /^Line \d+ [^\n\r]{10,700}$/)
  if (!message) return false
  assert.match(text, /^[ -~\n]+$/)
  assert.equal(formatSiwsMessage(message), text)
  assert.equal(base58.decode(message.address).length, 32)

  // The reference cannot read an empty request id, which ERC-4361 allows.
  if (message.requestId === '') return true
  const { scheme, domain, ...fields } = message
  const defined = (value: unknown): unknown => JSON.parse(JSON.stringify(value))
  assert.deepEqual(
    defined(parseSignInMessageText(text)),
    defined({ ...fields, domain: scheme === undefined ? domain : `${scheme}://${domain}` }),
  )
  return true
})

const EXACT = ['https://kiosk.test', 'http://kiosk.test', 'https://app.test:8443', 'http://[::1]:3000']
const ALLOWED = [...EXACT, 'https://*.preview.test']

const attemptsOnOneHost = fc
  .constantFrom(
    'kiosk.test',
    'KIOSK.test',
    'kiosk.test:443',
    'kiosk.test:80',
    'app.test:8443',
    'app.test',
    '[::1]:3000',
    'pr-1.preview.test',
    'a.preview.test:443',
  )
  .chain((host) => {
    const origin = fc.constantFrom(`https://${host}`, `http://${host}`)
    return fc.record({
      scheme: fc.constantFrom(undefined, undefined, 'https', 'http', 'HTTPS', 'ftp'),
      domain: damaged(fc.constant(host), 1),
      uri: fc.option(
        damaged(
          origin.map((text) => `${text}/in?next=//a@b`),
          1,
        ),
        { nil: undefined },
      ),
      header: fc.option(damaged(origin, 1), { nil: undefined, freq: 2 }),
    })
  })

/** Whatever is accepted, a browser's URL parser takes for the same allowed origin. */
const originMatcher = target(attemptsOnOneHost, ({ header, ...message }) => {
  const matched = matchOrigin(message.domain, ALLOWED, message.scheme)
  if (matched) assertDomainIs(matched, message)

  const origin = attempt(
    () => checkMessageOrigin(message, ALLOWED, header),
    'DOMAIN_NOT_ALLOWED',
    /^[^\n\r]+$/,
  )
  if (!origin) return false
  assertDomainIs(origin, message)
  if (message.uri !== undefined) assert.equal(new URL(message.uri).origin, origin)
  if (header !== undefined) assert.equal(new URL(header).origin, origin)
  return true
})

function assertDomainIs(origin: string, { scheme, domain }: { scheme?: string; domain: string }): void {
  assert.ok(EXACT.includes(origin) || /^https:\/\/[a-z\d-]+\.preview\.test$/.test(origin))
  assert.match(domain, /^[\w.:[\]-]+$/)
  assert.equal(new URL(`${scheme ?? origin.split(':')[0]}://${domain}`).href, `${origin}/`)
}

export const fuzzTargets: Record<string, FuzzTarget> = {
  parser,
  'Solana parser': solanaParser,
  'origin matcher': originMatcher,
}
