import type { CryptoKey, JWK } from 'jose'
import { importJWK } from 'jose/key/import'
import { AuthError } from '../../../shared/errors.js'
import type { Track } from '../../platform/background/loose-ends.js'
import type { KeyAlgorithm } from '../../platform/config/tokens.js'
import { grouped } from '../../platform/db/grouped.js'
import type { Db, SigningKeysTable } from '../../platform/db/tables.js'
import type { Secrets } from '../../platform/secrets/secrets.js'
import type { KeyRing } from './key-ring.js'
import { chooseSigningKey, type ScheduledKey, scheduleOf } from './schedule.js'
import { readSigningKeys, unsealSigningKey, wrongEncryptionKey } from './stored-keys.js'

/** No key is used on older knowledge than this. */
const MAX_AGE_MS = 5000
/** From this age a use reloads in the background, so that on a busy server no request waits for it. */
const RELOAD_AHEAD_MS = 2000

interface LoadedKey extends ScheduledKey {
  id: string
  publicJwk: JWK
  publicKey: CryptoKey
  /** Absent if a replica with a newer encryption key stored it. It still verifies. */
  privateKey?: CryptoKey
}

/** Signs with the stored keys of one algorithm, and checks with them all. */
export async function createStoredRing(
  db: Db,
  secrets: Secrets,
  algorithm: KeyAlgorithm,
  clock: () => number,
  track: Track,
): Promise<KeyRing> {
  let keys: LoadedKey[] = []
  let loadedAt = { time: 0, tick: 0 }
  let reloadingAhead = false
  const find = (id: string | undefined): LoadedKey | undefined => keys.find((key) => key.id === id)

  // Grouped, so that a flood of tokens with made-up key ids is one query at a time.
  const reload = grouped(async (calls: unknown[]) => {
    const startedAt = { time: clock(), tick: performance.now() }
    const rows = await readSigningKeys(db)
    keys = await Promise.all(rows.map((row) => find(row.id) ?? loadKey(secrets, row)))
    loadedAt = startedAt
    reloadingAhead = false
    return calls.map(() => undefined)
  })
  await reload(undefined)

  return {
    signingKey() {
      const usable = keys.filter((key) => key.privateKey)
      const chosen = chooseSigningKey(usable, algorithm, clock())
      if (!chosen?.privateKey) {
        const cause = wrongEncryptionKey()
        throw new AuthError('SERVICE_UNAVAILABLE', 'The server cannot sign tokens. Try again shortly.', {
          cause,
        })
      }
      return { id: chosen.id, algorithm, key: chosen.privateKey }
    },
    async verificationKeys(id) {
      if (id !== undefined && !find(id)) await reload(undefined)
      const key = find(id)
      return key ? [{ algorithm: key.algorithm, key: key.publicKey }] : []
    },
    has: (id) => find(id) !== undefined,
    publicKeys: () => keys.map((key) => key.publicJwk),
    reload: () => reload(undefined),
    freshen() {
      // The clock can be set back, and the other stands still while the machine is suspended.
      const age = Math.max(clock() - loadedAt.time, performance.now() - loadedAt.tick)
      if (age >= MAX_AGE_MS) return reload(undefined)
      if (age >= RELOAD_AHEAD_MS && !reloadingAhead) {
        reloadingAhead = true
        // If the outage lasts, the request that has to wait reports it.
        track(reload(undefined))
      }
      return undefined
    },
  }
}

async function loadKey(secrets: Secrets, row: SigningKeysTable): Promise<LoadedKey> {
  const publicJwk: JWK = JSON.parse(row.public_jwk)
  const { algorithm, signsFrom } = scheduleOf(row)
  const privateJwk = await unsealSigningKey(secrets, row)
  return {
    id: row.id,
    publicJwk,
    publicKey: (await importJWK(publicJwk, algorithm)) as CryptoKey,
    privateKey: privateJwk && ((await importJWK(privateJwk, algorithm)) as CryptoKey),
    algorithm,
    signsFrom,
  }
}
