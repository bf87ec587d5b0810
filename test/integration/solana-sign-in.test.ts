import { ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519'
import { base58 } from '@scure/base'
import { createSignInMessageText } from '@solana/wallet-standard-util'
import { beforeAll, describe, expect, test } from 'vitest'
import { formatSiweMessage } from '../../src/siwe/format.js'
import { movableClock, startServer, type TestServer } from '../support/server.js'
import {
  inEnvelope,
  LEDGER_HEADERS,
  newSolanaWallet,
  requestSolanaMessage,
  signedSolanaMessage,
  signInWithSolana,
  signSolana,
  submitSolana,
  submitSolanaLink,
  WITH_SOLANA,
} from '../support/solana.js'
import { newWallet, requestMessage, requestNonce, sign, submit } from '../support/wallet.js'

const clock = movableClock()
const wallet = newSolanaWallet()
const domain = 'app.example'
let server: TestServer

beforeAll(async () => {
  const WEB3_ALLOWED_SIWE_ORIGINS = 'https://app.example,http://app.example,https://other.example'
  server = await startServer({ clock, settings: { ...WITH_SOLANA, WEB3_ALLOWED_SIWE_ORIGINS } })
})

/** As a wallet writes it for solana:signIn. */
async function written(fields = {}) {
  const { nonce } = await requestNonce(server)
  return createSignInMessageText({ domain, address: wallet.address, nonce, ...fields })
}

const outcome = async (signed, options?) => (await submitSolana(server, signed, options)).errorCode ?? 'ok'

test("the server's message is the Wallet Standard's", async () => {
  const { message, nonce } = await requestSolanaMessage(server, wallet.address, { domain })
  const [issuedAt, expirationTime] = message.match(/\d{4}-\d\d-\d\dT.*Z/g)
  expect(message).toBe(
    createSignInMessageText({
      ...{ domain, address: wallet.address, statement: 'Sign in to siwegate.', uri: 'https://app.example' },
      ...{ version: '1', chainId: 'mainnet', nonce, issuedAt, expirationTime },
    }),
  )
})

test.each([
  [newWallet().address, domain, 'INVALID_INPUT'],
  [wallet.address.slice(4), domain, 'INVALID_INPUT'],
  [wallet.address, 'unlisted.example', 'DOMAIN_NOT_ALLOWED'],
])('no message is written for a bad address or domain (%#)', async (address, domain, code) => {
  expect((await requestSolanaMessage(server, address, { domain })).errorCode).toBe(code)
})

test.each([
  [{}, 'ok'],
  [{ statement: 'Hello', uri: 'https://app.example/in', version: '1', resources: ['ipfs://a'] }, 'ok'],
  [{ chainId: 'solana:devnet' }, 'ok'],
  [{ chainId: 'solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp' }, 'ok'],
  [{ chainId: '1' }, 'CHAIN_NOT_SUPPORTED'],
  [{ chainId: 'eclipse:mainnet' }, 'CHAIN_NOT_SUPPORTED'],
  [{ domain: 'unlisted.example' }, 'DOMAIN_NOT_ALLOWED'],
  [{ uri: 'https://other.example' }, 'DOMAIN_NOT_ALLOWED'],
  [{ expirationTime: '2020-01-01T00:00:00Z' }, 'MESSAGE_EXPIRED'],
  [{ notBefore: '2999-01-01T00:00:00Z' }, 'MESSAGE_NOT_YET_VALID'],
  [{ nonce: undefined }, 'MESSAGE_INVALID'],
  [{ nonce: 'neverissued' }, 'NONCE_INVALID'],
  [{ address: newSolanaWallet().address }, 'INVALID_SIGNATURE'],
  [{ statement: 'long '.repeat(2000) }, 'MESSAGE_INVALID'],
])('a message that the wallet writes (%#)', async (fields, expected) => {
  expect(await outcome(signSolana(wallet, await written(fields)))).toBe(expected)
})

test.each([
  ['https://app.example', 'ok'],
  ['http://app.example', 'ok'],
  ['https://other.example', 'DOMAIN_NOT_ALLOWED'],
])('with no URI, a request from %s gives %s', async (origin, expected) => {
  expect(await outcome(signSolana(wallet, await written()), { headers: { origin } })).toBe(expected)
})

describe('a nonce', () => {
  const ethereum = newWallet()
  const withSolana = async (nonce: string) => outcome(signSolana(wallet, await written({ nonce })))
  async function withEthereum(nonce: string) {
    const fields = { domain, uri: `https://${domain}`, chainId: 1, issuedAt: new Date().toISOString() }
    const message = formatSiweMessage({ ...fields, address: ethereum.address, version: '1', nonce })
    return (await submit(server, await sign(ethereum, message))).errorCode ?? 'ok'
  }

  test('serves one of several requests at once', async () => {
    const signed = await signedSolanaMessage(server, wallet, { domain })
    const outcomes = await Promise.all([1, 2, 3].map(() => outcome(signed)))
    expect(outcomes.sort()).toEqual(['NONCE_INVALID', 'NONCE_INVALID', 'ok'])
  })

  test('of one kind of wallet never serves the other', async () => {
    const { nonce: forEthereum } = await requestMessage(server, ethereum.address, { domain })
    const { nonce: forSolana } = await requestSolanaMessage(server, wallet.address, { domain })
    expect(await withSolana(forEthereum)).toBe('NONCE_INVALID')
    expect(await withEthereum(forSolana)).toBe('NONCE_INVALID')
    expect([await withSolana(forSolana), await withEthereum(forEthereum)]).toEqual(['ok', 'ok'])
  })

  test('from generateSiweNonce serves either, once', async () => {
    for (const [first, second] of [
      [withSolana, withEthereum],
      [withEthereum, withSolana],
    ]) {
      const { nonce } = await requestNonce(server)
      expect([await first(nonce), await second(nonce)]).toEqual(['ok', 'NONCE_INVALID'])
    }
  })

  test('serves only its address, origin, purpose and user', async () => {
    const [{ token }, other] = await Promise.all(
      [1, 2].map(() => signInWithSolana(server, undefined, { domain })),
    )
    for (const issued of [
      await requestSolanaMessage(server, newSolanaWallet().address, { domain }),
      await requestSolanaMessage(server, wallet.address, { domain: 'other.example' }),
      await requestSolanaMessage(server, wallet.address, { domain, token, purpose: 'LINK' }),
    ])
      expect(await withSolana(issued.nonce)).toBe('NONCE_INVALID')
    for (const options of [{ domain }, { domain, token, purpose: 'LINK' as const }]) {
      const signed = await signedSolanaMessage(server, newSolanaWallet(), options)
      expect((await submitSolanaLink(server, signed, other)).errorCode).toBe('NONCE_INVALID')
    }
  })

  test('expires, though the message names no time', async () => {
    const signed = signSolana(wallet, await written())
    clock.advance(601)
    expect(await outcome(signed)).toBe('NONCE_INVALID')
  })
})

describe('a signature', () => {
  test('that is malformed or for other bytes is refused, and costs no nonce', async () => {
    const signed = signSolana(wallet, await written())
    const bytes = Buffer.from(signed.signature, 'base64')
    const other = signSolana(wallet, `${signed.message} `).signature
    const overflowing = Buffer.alloc(64, 0xff).toString('base64')
    for (const signature of [
      '',
      base58.encode(bytes),
      bytes.toString('hex'),
      `!${signed.signature}`,
      other,
      overflowing,
    ])
      expect(await outcome({ ...signed, signature })).toBe('INVALID_SIGNATURE')
    expect(await outcome({ ...signed, signedMessage: '%' })).toBe('INVALID_SIGNATURE')
    expect(await outcome({ ...signed, signedMessage: btoa(signed.message) })).toBe('ok')
  })

  test('never counts for a key of small order, which has no owner', async () => {
    const identity = Buffer.from(ED25519_TORSION_SUBGROUP[0], 'hex')
    const signature = Buffer.concat([identity, Buffer.alloc(32)]).toString('base64')
    const identityPastTheModulus = `ee${'ff'.repeat(30)}7f`
    for (const key of [...ED25519_TORSION_SUBGROUP, identityPastTheModulus]) {
      const message = await written({ address: base58.encode(Buffer.from(key, 'hex')) })
      expect(await outcome({ message, signature })).toBe('INVALID_SIGNATURE')
    }
  })
})

test.each(Object.keys(LEDGER_HEADERS))("Ledger's %s envelope counts only when it is exact", async (kind) => {
  const message = await written({ statement: 'More than 255 bytes. '.repeat(12) })
  const envelope = inEnvelope(kind, wallet.publicKey, message)
  const changed = (index: number) => Buffer.from(envelope.map((byte, at) => (at === index ? byte ^ 4 : byte)))
  const textStart = envelope.length - message.length
  const wrong = [
    inEnvelope(kind, wallet.publicKey, await written()),
    inEnvelope(kind, wallet.publicKey, `${message}\nRequest ID: more`),
    Buffer.concat([envelope, Buffer.of(0)]),
    envelope.subarray(0, -1),
    // The prefix, the version, the format or count, and the end of the header.
    ...[0, 16, kind === 'v0' ? 49 : 17, textStart - 1].map(changed),
    ...(kind === 'legacy' ? [] : [inEnvelope(kind, newSolanaWallet().publicKey, message)]),
  ]
  for (const bytes of wrong)
    expect(await outcome(signSolana(wallet, message, bytes))).toBe('INVALID_SIGNATURE')

  const signed = signSolana(wallet, message, envelope)
  expect(await outcome(signed)).toBe('ok')
})

test.each([undefined, 'legacy', 'v1', 'v1WithLength'])(
  'what a wallet reports is only a hint: signed in envelope %s',
  async (kind) => {
    for (const report of [
      () => null,
      btoa,
      () => 'AA==',
      (text) => inEnvelope('v0', wallet.publicKey, text).toString('base64'),
    ]) {
      const message = await written()
      const signed = signSolana(wallet, message, kind && inEnvelope(kind, wallet.publicKey, message))
      expect(await outcome({ ...signed, signedMessage: report(message) })).toBe('ok')
    }
  },
)

test("an envelope with a domain of the wallet's own choice has to be reported", async () => {
  const message = await written()
  const signed = signSolana(wallet, message, inEnvelope('v0', wallet.publicKey, message))
  expect(await outcome({ ...signed, signedMessage: null })).toBe('INVALID_SIGNATURE')
})
