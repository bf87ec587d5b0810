import type { CryptoKey, JWK } from 'jose'
import { importJWK } from 'jose/key/import'
import { AuthError } from '../../../shared/errors.js'
import type { KeyAlgorithm } from '../../platform/config/tokens.js'
import { oneAtATime } from '../../platform/db/grouped.js'
import type { Db, SigningKeysTable } from '../../platform/db/tables.js'
import type { Secrets } from '../../platform/secrets/secrets.js'
import type { KeyRing } from './key-ring.js'
import { chooseSigningKey, type ScheduledKey, scheduleOf } from './schedule.js'
import { readSigningKeys, unsealSigningKey, wrongEncryptionKey } from './stored-keys.js'

/** No key is used on older knowledge than this. */
const MAX_AGE_MS = 5000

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
): Promise<KeyRing> {
  let keys: LoadedKey[] = []
  let loadedAt = { time: 0, tick: 0 }
  const find = (id: string | undefined): LoadedKey | undefined => keys.find((key) => key.id === id)

  // Or a flood of tokens with made-up key ids would be a flood of queries.
  const reload = oneAtATime(async () => {
    const startedAt = { time: clock(), tick: performance.now() }
    const rows = await readSigningKeys(db)
    keys = await Promise.all(rows.map((row) => find(row.id) ?? loadKey(secrets, row)))
    loadedAt = startedAt
  })
  await reload()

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
      if (id !== undefined && !find(id)) await reload()
      const key = find(id)
      return key ? [{ algorithm: key.algorithm, key: key.publicKey }] : []
    },
    has: (id) => find(id) !== undefined,
    publicKeys: () => keys.map((key) => key.publicJwk),
    reload,
    freshen() {
      // The clock can be set back, and the other stands still while the machine is suspended.
      const age = Math.max(clock() - loadedAt.time, performance.now() - loadedAt.tick)
      return age >= MAX_AGE_MS ? reload() : undefined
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
