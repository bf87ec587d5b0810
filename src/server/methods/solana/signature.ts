import { createPublicKey, verify } from 'node:crypto'
import { ed25519 } from '@noble/curves/ed25519'
import { AuthError } from '../../../shared/errors.js'
import { toPublicKey } from './address.js'
import { envelopesOf } from './envelope.js'

const SIGNATURE_BYTES = 64
const BASE64 = /^[\w+/-]*={0,2}$/

export interface SignedSiwsMessage {
  message: string
  /** Base64. */
  signature: string
  /** Base64: what the wallet says that it signed. It is only a hint, since wallets get it wrong. */
  signedMessage?: string | null
  resendKey?: string | null
}

/** Throws INVALID_SIGNATURE unless the key of `address` signed the message, bare or in an envelope. */
export function checkSolanaSignature(
  { message, signature, signedMessage }: SignedSiwsMessage,
  address: string,
): void {
  const key = toPublicKey(address) as Buffer
  const bytes = fromBase64(signature)
  if (bytes?.length !== SIGNATURE_BYTES)
    throw invalid('The signature must be 64 bytes in base64, not in base58 or hexadecimal.')

  const text = Buffer.from(message)
  const reported = signedMessage == null ? text : fromBase64(signedMessage)
  if (!reported) throw invalid('signedMessage must be base64.')

  // The strict rules refuse a key of small order, for which anyone can make a signature. node:crypto accepts those.
  const isValidFor = (signed?: Buffer): boolean =>
    signed !== undefined && ed25519.verify(bytes, signed, key, { zip215: false })
  if (!isValidFor(text) && !isValidFor(findSigned(envelopesOf(text, key, reported), bytes, key)))
    throw invalid(`The signature was not made for this message by the key of ${address}.`)
}

/** node:crypto is many times faster, so it does the searching. */
function findSigned(candidates: Buffer[], signature: Buffer, key: Buffer): Buffer | undefined {
  const jwk = { kty: 'OKP', crv: 'Ed25519', x: key.toString('base64url') }
  const publicKey = createPublicKey({ key: jwk, format: 'jwk' })
  return candidates.find((candidate) => verify(null, candidate, publicKey, signature))
}

/** Node alone would skip what is not base64. */
function fromBase64(text: string): Buffer | undefined {
  return BASE64.test(text) ? Buffer.from(text, 'base64') : undefined
}

function invalid(message: string): AuthError {
  return new AuthError('INVALID_SIGNATURE', message)
}
