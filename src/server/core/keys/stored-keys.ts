import type { JWK } from 'jose'
import { calculateJwkThumbprint } from 'jose/jwk/thumbprint'
import { exportJWK } from 'jose/key/export'
import { generateKeyPair } from 'jose/key/generate/keypair'
import type { Settings } from '../../platform/config/settings.js'
import { SetupError } from '../../platform/config/setup-error.js'
import type { KeyAlgorithm } from '../../platform/config/tokens.js'
import { withSetupLock } from '../../platform/db/setup-lock.js'
import type { Db, SigningKeysTable } from '../../platform/db/tables.js'
import { createSecrets, type Secrets } from '../../platform/secrets/secrets.js'
import { scheduleOf, storedAlgorithm } from './schedule.js'

const PURPOSE = 'signing-key'

/** Newest first. */
export function readSigningKeys(db: Db): Promise<SigningKeysTable[]> {
  return db.selectFrom('signing_keys').selectAll().orderBy('created_at', 'desc').orderBy('id').execute()
}

/** Returns the new key's id. */
export async function addSigningKey(
  db: Db,
  secrets: Secrets,
  now: number,
  algorithm: KeyAlgorithm,
  signsFrom: number,
): Promise<string> {
  const { publicKey, privateKey } = await generateKeyPair(algorithm, { extractable: true })
  const publicJwk = await exportJWK(publicKey)
  const id = await calculateJwkThumbprint(publicJwk)
  await db
    .insertInto('signing_keys')
    .values({
      id,
      public_jwk: JSON.stringify({ ...publicJwk, kid: id, alg: algorithm, use: 'sig' }),
      sealed_private_jwk: await secrets.seal(PURPOSE, JSON.stringify(await exportJWK(privateKey))),
      created_at: now,
      signs_from: signsFrom,
    })
    .execute()
  return id
}

export async function unsealSigningKey(secrets: Secrets, key: SigningKeysTable): Promise<JWK | undefined> {
  const json = await secrets.unseal(PURPOSE, key.sealed_private_jwk)
  return json === undefined ? undefined : JSON.parse(json)
}

/** Whether one of these encryption keys opens it. */
async function canUnseal(key: SigningKeysTable, encryptionKeys: (string | undefined)[]): Promise<boolean> {
  for (const encryptionKey of encryptionKeys) {
    if (encryptionKey && (await unsealSigningKey(createSecrets(encryptionKey), key))) return true
  }
  return false
}

export async function canUnsealAll(
  keys: SigningKeysTable[],
  encryptionKeys: (string | undefined)[],
): Promise<boolean> {
  return (await Promise.all(keys.map((key) => canUnseal(key, encryptionKeys)))).every(Boolean)
}

/** Whether `prepareSigningKeys` would change nothing. */
export async function areSigningKeysPrepared(db: Db, settings: Settings, secrets: Secrets): Promise<boolean> {
  const keys = await readSigningKeys(db)
  if (!keys[0] || scheduleOf(keys[0]).algorithm !== storedAlgorithm(settings)) return false
  return (await Promise.all(keys.map((key) => unsealSigningKey(secrets, key)))).every(Boolean)
}

/**
 * Makes the first key, or one for a changed JWT_ALGORITHM, and moves the stored ones from the previous
 * encryption key to the current one.
 */
export function prepareSigningKeys(db: Db, settings: Settings, secrets: Secrets, now: number): Promise<void> {
  const previous = settings.previousEncryptionKey && createSecrets(settings.previousEncryptionKey)
  return withSetupLock(db, settings.database, async (tx) => {
    const keys = await readSigningKeys(tx)
    const algorithm = storedAlgorithm(settings)
    const [newest] = keys
    if (!newest || scheduleOf(newest).algorithm !== algorithm) {
      // Later than the newest whatever this clock says, or the next start would make another.
      await addSigningKey(tx, secrets, Math.max(now, (newest?.created_at ?? 0) + 1), algorithm, now)
    }
    for (const key of keys) {
      if (await unsealSigningKey(secrets, key)) continue
      const jwk = previous && (await unsealSigningKey(previous, key))
      if (!jwk) throw wrongEncryptionKey()
      const sealed = await secrets.seal(PURPOSE, JSON.stringify(jwk))
      await tx
        .updateTable('signing_keys')
        .set({ sealed_private_jwk: sealed })
        .where('id', '=', key.id)
        .execute()
    }
  })
}

export function wrongEncryptionKey(): SetupError {
  return new SetupError(
    'SESSION_ENCRYPTION_KEY is not the key that this database was set up with. Restore that key, or to change it, start once with the old one in SESSION_ENCRYPTION_KEY_PREVIOUS (a generated key is in .siwegate/encryption-key.pem). If it is lost, run `siwegate keys rotate --revoke-old`: accounts are kept, and everyone signs in again.',
  )
}

/** Deletes the keys that were replaced so long ago that no token can still carry their signature. */
export async function dropRetiredKeys(db: Db, settings: Settings, now: number): Promise<void> {
  const marginSeconds = 3600
  const longestTokenSeconds = Math.max(settings.tokenTtlSeconds, settings.sessionMaxAgeSeconds)
  const cutoff = now - (longestTokenSeconds + marginSeconds) * 1000
  const successor = (await readSigningKeys(db)).find((key) => scheduleOf(key).signsFrom < cutoff)
  if (successor) await db.deleteFrom('signing_keys').where('created_at', '<', successor.created_at).execute()
}
