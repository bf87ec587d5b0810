import { LATEST_VERSION, migrate, readVersion } from '../../platform/db/migrate.js'
import { explainToOperator, withDatabase } from '../../platform/db/open.js'
import type { Db } from '../../platform/db/tables.js'
import { areSigningKeysPrepared, prepareSigningKeys } from '../keys/stored-keys.js'
import type { Uses } from '../parts.js'

/** What a start does before it serves. Any number of processes may do it at once. */
export async function prepareDatabase({
  db,
  settings,
  secrets,
  logger,
  clock,
}: Uses<'db' | 'settings' | 'secrets' | 'logger' | 'clock'>): Promise<void> {
  const { database } = settings

  async function isPrepared(): Promise<boolean> {
    const version = await readVersion(db, database)
    return version === LATEST_VERSION && areSigningKeysPrepared(db, settings, secrets)
  }

  async function prepare(patient: Db): Promise<void> {
    const { from, to } = await migrate(patient, database)
    if (from !== to) logger.info({ event: 'migration', from, to }, 'migrated the database')
    await prepareSigningKeys(patient, settings, secrets, clock())
  }

  // Most starts have nothing to do. They take no lock, and keep their connection for the first request.
  if (await isPrepared().catch((error) => explainToOperator(error, database))) return
  await withDatabase(database, prepare, { mayFreeze: true })
}
