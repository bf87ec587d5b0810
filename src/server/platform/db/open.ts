import { Kysely } from 'kysely'
import type { DatabaseSettings } from '../config/database.js'
import { SetupError } from '../config/setup-error.js'
import { describeError } from '../observability/logger.js'
import { isForbidden, isOutage } from './errors.js'
import type { PostgresLimits } from './postgres.js'
import { adviseOnPostgres } from './postgres-advice.js'
import type { Db } from './tables.js'

export interface DatabaseUse extends PostgresLimits {
  /** A SQLite file is then neither created nor changed by opening it. */
  readOnly?: boolean
}

/** Connects at the first query. Only the driver in use is loaded, which shortens the start. */
export async function openDatabase(
  settings: DatabaseSettings,
  { readOnly = false, ...limits }: DatabaseUse = {},
): Promise<Db> {
  if (settings.dialect === 'sqlite') {
    const { sqliteDialect } = await import('./sqlite/dialect.js')
    return new Kysely({ dialect: await sqliteDialect(settings, readOnly) })
  }
  const { postgresDialect } = await import('./postgres.js')
  try {
    const db: Db = new Kysely({ dialect: postgresDialect(settings, limits) })
    return db.withSchema(settings.schema)
  } catch (error) {
    throw new SetupError(`Cannot use the database: ${describeError(error)}. ${adviseOnPostgres(error)}`)
  }
}

/** For the start and the command line. */
export async function withDatabase<T>(
  settings: DatabaseSettings,
  use: (db: Db) => Promise<T>,
  options?: DatabaseUse,
): Promise<T> {
  const db = await openDatabase(settings, options)
  try {
    return await use(db)
  } catch (error) {
    return explainToOperator(error, settings)
  } finally {
    await db.destroy()
  }
}

/** Throws an outage or a missing right as a SetupError that says what to do, and any other error as it is. */
export function explainToOperator(error: unknown, settings: DatabaseSettings): never {
  if (isForbidden(error)) {
    throw new SetupError(
      `Cannot use the database: ${describeError(error)}. Make the user in DATABASE_URL the owner of the schema in DATABASE_SCHEMA and of its tables.`,
    )
  }
  if (!isOutage(error)) throw error
  const fix =
    settings.dialect === 'sqlite'
      ? `Check that ${settings.file} is a SQLite file that this user can write, or set DATABASE_URL.`
      : adviseOnPostgres(error.cause)
  throw new SetupError(`Cannot use the database: ${describeError(error.cause)}. ${fix}`)
}
