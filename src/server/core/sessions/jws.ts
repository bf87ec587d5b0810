import { createHmac, KeyObject, sign, timingSafeEqual, verify } from 'node:crypto'
import { promisify } from 'node:util'
import { parseObject } from '../../../shared/json-object.js'
import type { RingKey } from '../keys/key-ring.js'

// RFC 7515's compact form over node:crypto. jose goes through WebCrypto, where the hand-over costs more than an ES256 signature.

const COMPACT = /^([\w-]+\.[\w-]+)\.([\w-]+)$/
// Another core does the arithmetic, while this thread serves other requests.
const [signOffThread, verifyOffThread] = [promisify(sign), promisify(verify)]

export async function signJws(payload: object, ringKey: RingKey): Promise<string> {
  const { id: kid, algorithm: alg } = ringKey
  const signed = `${encode({ alg, typ: 'JWT', kid })}.${encode(payload)}`
  return `${signed}.${(await signatureOf(Buffer.from(signed), ringKey)).toString('base64url')}`
}

/** Checks nothing. Undefined for a part that is not a JSON object. */
export function readJws(token: string, part: 'header' | 'payload'): Record<string, unknown> | undefined {
  const written = token.split('.', 2)[part === 'header' ? 0 : 1] ?? ''
  return parseObject(Buffer.from(written, 'base64url').toString())
}

/** By the key's own algorithm. Nothing in the token has a say. */
export async function isSignedBy(token: string, ringKey: RingKey): Promise<boolean> {
  const [, signed, written] = COMPACT.exec(token) ?? []
  if (!signed || !written) return false
  const [data, signature] = [Buffer.from(signed), Buffer.from(written, 'base64url')]
  if (ringKey.algorithm !== 'HS256') return verifyOffThread('sha256', data, keyInput(ringKey), signature)
  const expected = hmac(data, ringKey)
  return signature.length === expected.length && timingSafeEqual(signature, expected)
}

function signatureOf(data: Buffer, ringKey: RingKey): Buffer | Promise<Buffer> {
  return ringKey.algorithm === 'HS256'
    ? hmac(data, ringKey)
    : signOffThread('sha256', data, keyInput(ringKey))
}

function hmac(data: Buffer, { key }: RingKey): Buffer {
  return createHmac('sha256', KeyObject.from(key)).update(data).digest()
}

/** JWS writes an ECDSA signature as r and s, not as DER. */
function keyInput({ key }: RingKey): { key: KeyObject; dsaEncoding: 'ieee-p1363' } {
  return { key: KeyObject.from(key), dsaEncoding: 'ieee-p1363' }
}

function encode(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url')
}
