import { sql } from 'kysely'
import type { DatabaseSettings } from '../../platform/config/database.js'
import type { Settings } from '../../platform/config/settings.js'
import { SetupError } from '../../platform/config/setup-error.js'
import { describeDatabase } from '../../platform/db/describe.js'
import { migrate } from '../../platform/db/migrate.js'
import { withDatabase } from '../../platform/db/open.js'
import { withSetupLock } from '../../platform/db/setup-lock.js'
import type { Db, SigningKeysTable } from '../../platform/db/tables.js'
import { findEncryptionKey } from '../../platform/secrets/encryption-key.js'
import type { WrittenIdentifier } from '../interfaces/sign-in-method.js'
import { canUnsealAll } from '../keys/stored-keys.js'
import { TransferError } from './errors.js'
import { noRecords, type Progress, type Totals } from './format.js'
import { advanceUserIds } from './id-counter.js'
import { insertBatch } from './insert-batch.js'
import { type Batch, readBatches, readHeader } from './read-export.js'
import { readLines } from './read-lines.js'

export interface ImportOptions {
  accountsOnly: boolean
  identifiers: readonly WrittenIdentifier[]
  progress: Progress
  warn(message: string): void
}

/** Loads an export into the database that `settings` name, all or nothing. */
export async function loadExport(
  settings: Settings,
  input: AsyncIterable<Buffer>,
  { accountsOnly, identifiers, progress, warn }: ImportOptions,
): Promise<Totals> {
  const { database } = settings
  const lines = readLines(input)
  // Before the database is opened, so that the wrong file creates nothing.
  const header = await readHeader(lines)

  async function load(tx: Db): Promise<Totals> {
    await claimEmptyDatabase(tx, database)
    const totals = noRecords()
    for await (const batch of readBatches(lines, { identifiers, version: header.version, warn })) {
      if (accountsOnly && !batch.kind.account) continue
      if (batch.kind.total === 'signingKeys') {
        await requireEncryptionKey(settings, batch)
        // With no users, the keys from an earlier start protect nothing, and would retire the imported ones.
        if (totals.signingKeys === 0) await tx.deleteFrom('signing_keys').execute()
      }
      await insertBatch(tx, batch)
      totals[batch.kind.total] += batch.entries.length
      progress(totals, header.users)
    }
    await advanceUserIds(tx, database, header.lastUserId)
    return totals
  }
  return withDatabase(database, async (db) => {
    await migrate(db, database)
    return withSetupLock(db, database, load)
  })
}

/** Two deployments have given the same ids to different people, so they are never merged. */
async function claimEmptyDatabase(tx: Db, settings: DatabaseSettings): Promise<void> {
  const refuseUsers = async (): Promise<void> => {
    if (!(await tx.selectFrom('users').select('id').limit(1).executeTakeFirst())) return
    throw new TransferError(
      'CONFLICT',
      `The ${describeDatabase(settings)} already has users, whose ids could clash with the export's. Nothing was imported. Point DATABASE_URL or DATABASE_SCHEMA at an empty database.`,
    )
  }
  // Once before the lock too, so that a database in use is never held up.
  await refuseUsers()
  if (settings.dialect === 'sqlite') return
  await sql`lock table ${sql.id(settings.schema, 'users')} in exclusive mode`.execute(tx)
  await refuseUsers()
}

async function requireEncryptionKey(settings: Settings, { entries }: Batch): Promise<void> {
  const keys = entries.map(({ row }) => row as unknown as SigningKeysTable)
  if (await canUnsealAll(keys, [await findEncryptionKey(settings), settings.previousEncryptionKey])) return
  throw new SetupError(
    `The signing keys from line ${entries[0]?.line} of the export do not open with this SESSION_ENCRYPTION_KEY. Nothing was imported. Use the old deployment's key, as SESSION_ENCRYPTION_KEY or SESSION_ENCRYPTION_KEY_PREVIOUS (a generated key is in its .siwegate/encryption-key.pem). Or add --accounts-only, and everyone signs in again.`,
  )
}
