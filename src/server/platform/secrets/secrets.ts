import { createHmac, hkdfSync } from 'node:crypto'
import { JOSEError } from 'jose/errors'
import { compactDecrypt } from 'jose/jwe/compact/decrypt'
import { CompactEncrypt } from 'jose/jwe/compact/encrypt'

/** Each purpose has its own derived key, so a value made for one is worthless for another. */
export interface Secrets {
  /** HMAC-SHA-256, as base64url. */
  hash(purpose: string, text: string): string
  /** Authenticated encryption, as a compact JWE. */
  seal(purpose: string, text: string): Promise<string>
  /** Undefined if it was sealed with another key or altered. */
  unseal(purpose: string, sealed: string): Promise<string | undefined>
}

export function createSecrets(encryptionKey: string): Secrets {
  const derived = new Map<string, Uint8Array>()

  function derive(use: string, purpose: string): Uint8Array {
    const info = `${use}:${purpose}`
    const key = derived.get(info) ?? new Uint8Array(hkdfSync('sha256', encryptionKey, 'siwegate', info, 32))
    derived.set(info, key)
    return key
  }

  return {
    hash: (purpose, text) => createHmac('sha256', derive('hash', purpose)).update(text).digest('base64url'),
    seal: (purpose, text) =>
      new CompactEncrypt(Buffer.from(text))
        .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
        .encrypt(derive('seal', purpose)),
    async unseal(purpose, sealed) {
      try {
        const options = { keyManagementAlgorithms: ['dir'], contentEncryptionAlgorithms: ['A256GCM'] }
        const { plaintext } = await compactDecrypt(sealed, derive('seal', purpose), options)
        return Buffer.from(plaintext).toString()
      } catch (error) {
        if (error instanceof JOSEError) return undefined
        throw error
      }
    },
  }
}
