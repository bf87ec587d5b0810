import { readClaims } from '../api/token-claims.js'
import type { AuthStorage } from '../host/storage.js'

/** A device's clock can be hours off. A token that has just been issued tells by how much. */
export function setClockBy(storage: AuthStorage, freshToken: string): void {
  const claims = readClaims(freshToken)
  if (claims) storage.write('clock_offset', String(claims.iat * 1000 - Date.now()))
}

export function serverNow(storage: AuthStorage): number {
  return Date.now() + (Number(storage.read('clock_offset')) || 0)
}
