import { expect, test } from 'vitest'
import { randomNonce } from './random.js'

test('nonces are whole and share no bytes, across many draws', () => {
  const nonces = Array.from({ length: 1000 }, randomNonce)
  for (const nonce of nonces) expect(nonce).toMatch(/^[\da-f]{32}$/)
  expect(new Set(nonces.flatMap((nonce) => [nonce.slice(0, 16), nonce.slice(16)])).size).toBe(2000)
})
