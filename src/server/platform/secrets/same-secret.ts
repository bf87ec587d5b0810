import { hash, timingSafeEqual } from 'node:crypto'

/** In constant time. The hashes have one length, so not even the secret's length shows. */
export function isSameSecret(given: string, secret: string): boolean {
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', secret, 'buffer'))
}
