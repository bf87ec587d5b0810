import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import type { DatabaseSettings } from '../config/database.js'
import { SetupError } from '../config/setup-error.js'
import { describeError } from '../observability/logger.js'
import { isForbidden, isLocked, isOutage } from './errors.js'
import { createTables } from './migrations/001-create-tables.js'
import { addCookiesAndKeyTimes } from './migrations/002-cookies-and-key-times.js'
import { addExternalIdsAndDeliveries } from './migrations/003-external-ids-and-deliveries.js'
import { addClaimsAndCommandLog } from './migrations/004-claims-and-command-log.js'
import { addCredentials } from './migrations/005-credentials.js'
import { withSetupLock } from './setup-lock.js'
import type { Db } from './tables.js'

/** Version n is entry n. A released entry is never edited or moved. */
const MIGRATIONS = [
  createTables,
  addCookiesAndKeyTimes,
  addExternalIdsAndDeliveries,
  addClaimsAndCommandLog,
  addCredentials,
]

const PAUSE_MS = 500

export const LATEST_VERSION: number = MIGRATIONS.length

/** Applies what is missing, all or nothing, and once however many processes ask. */
export async function migrate(db: Db, settings: DatabaseSettings): Promise<{ from: number; to: number }> {
  const to = LATEST_VERSION
  if ((await readVersion(db, settings)) === to) return { from: to, to }

  for (;;) {
    try {
      return { from: await withSetupLock(db, settings, (tx) => applyMissing(tx, settings)), to }
    } catch (error) {
      if (!isLocked(error)) throw error
      await sleep(PAUSE_MS)
    }
  }
}

/** Gives the version that it found. */
async function applyMissing(tx: Db, settings: DatabaseSettings): Promise<number> {
  // Running replicas take the tables in any order, and queue behind a migration that waits for one. So it gives way
  // well before PostgreSQL would call that a deadlock, and starts again.
  if (settings.dialect === 'postgres') await sql`set local lock_timeout = '200ms'`.execute(tx)
  const from = await readVersion(tx, settings)
  if (from === 0) await createVersionTable(tx, settings)
  for (const [index, migration] of MIGRATIONS.slice(from).entries()) {
    await migration(tx, settings).catch(explainFailure)
    await tx
      .insertInto('siwegate_migrations')
      .values({ version: from + index + 1, applied_at: Date.now() })
      .execute()
  }
  return from
}

function explainFailure(error: unknown): never {
  if (isOutage(error) || isForbidden(error)) throw error
  throw new SetupError(
    `Cannot migrate the database: ${describeError(error)}. Its tables were left as they were. If it holds another program's tables, give siwegate a SQLite file or a DATABASE_SCHEMA of its own.`,
  )
}

/** 0 for an empty database. Writes nothing, and refuses a database from a newer release. */
export async function readVersion(db: Db, settings: DatabaseSettings): Promise<number> {
  const findTable =
    settings.dialect === 'postgres'
      ? sql`select 1 from pg_tables where schemaname = ${settings.schema} and tablename = 'siwegate_migrations'`
      : sql`select 1 from sqlite_master where name = 'siwegate_migrations'`
  if ((await findTable.execute(db)).rows.length === 0) return 0

  const rows = await db.selectFrom('siwegate_migrations').select('version').execute()
  const version = Math.max(0, ...rows.map((row) => row.version))
  if (version <= LATEST_VERSION) return version
  throw new SetupError(
    `The database is from a newer release of siwegate (storage version ${version}; this release knows up to ${LATEST_VERSION}). It was left untouched. Upgrade siwegate, or restore a backup from before the upgrade.`,
  )
}

async function createVersionTable(tx: Db, settings: DatabaseSettings): Promise<void> {
  if (settings.dialect === 'postgres') {
    // `if not exists` needs the right to create schemas even when an administrator has made ours.
    const { rows } = await sql`select 1 from pg_namespace where nspname = ${settings.schema}`.execute(tx)
    if (rows.length === 0) await tx.schema.createSchema(settings.schema).execute()
  }
  await tx.schema
    .createTable('siwegate_migrations')
    .addColumn('version', 'integer', (column) => column.primaryKey())
    .addColumn('applied_at', 'bigint', (column) => column.notNull())
    .execute()
}
