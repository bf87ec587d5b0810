import { createPublicKey, type JsonWebKey } from 'node:crypto'
import { isoCBOR } from '@simplewebauthn/server/helpers'

/** By COSE's number for each algorithm that is taken: how its key is written as a JWK. `part` reads a COSE label. */
const AS_JWK = new Map<number, (part: (label: number) => string) => JsonWebKey>([
  [-7, (part) => ({ kty: 'EC', crv: 'P-256', x: part(-2), y: part(-3) })],
  [-8, (part) => ({ kty: 'OKP', crv: 'Ed25519', x: part(-2) })],
  [-257, (part) => ({ kty: 'RSA', n: part(-1), e: part(-2) })],
])
const ALGORITHM = 3

/** ES256, EdDSA and RS256. */
export const ALGORITHMS: number[] = [...AS_JWK.keys()]

/** The library takes a key that is cut short. It would count as a way into the account, and open nothing. */
export function isUsableKey(bytes: Uint8Array<ArrayBuffer>): boolean {
  try {
    const key = isoCBOR.decodeFirst<Map<number, unknown>>(bytes)
    const part = (label: number): string => Buffer.from(key.get(label) as Uint8Array).toString('base64url')
    createPublicKey({ format: 'jwk', key: AS_JWK.get(key.get(ALGORITHM) as number)?.(part) ?? {} })
    return true
  } catch {
    return false
  }
}
