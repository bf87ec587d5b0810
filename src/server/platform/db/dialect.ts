import { PostgresAdapter, type RawBuilder, sql } from 'kysely'
import type { Db } from './tables.js'

export function isPostgres(db: Db): boolean {
  return db.getExecutor().adapter instanceof PostgresAdapter
}

/** Milliseconds since 1970 by the database's clock, the same throughout a statement. */
export function databaseTime(db: Db): RawBuilder<number> {
  return isPostgres(db)
    ? sql`cast(extract(epoch from statement_timestamp()) * 1000 as bigint)`
    : sql`cast(unixepoch('subsec') * 1000 as integer)`
}
