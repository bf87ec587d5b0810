import { type Dialect, type Driver, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely'
import type { SqliteSettings } from '../../config/database.js'
import { databaseUnavailable } from '../errors.js'
import { retryWhileBusy } from './busy.js'
import { type SharedFile, SqliteConnection } from './connection.js'
import { SqliteHandle } from './handle.js'
import { loadLibsql } from './load-libsql.js'
import { prepareFile } from './prepare-file.js'

/** Kysely's own SQLite driver waits for a lock inside SQLite, and prepares every statement anew. */
export async function sqliteDialect({ file }: SqliteSettings, readOnly: boolean): Promise<Dialect> {
  const handle = new SqliteHandle(await loadLibsql(), file, readOnly)
  return {
    createDriver: () => createDriver({ handle }, file, readOnly),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  }
}

function createDriver(shared: SharedFile, file: string, readOnly: boolean): Driver {
  return {
    async init() {
      try {
        await prepareFile(file, readOnly)
        await retryWhileBusy(() => shared.handle.exec('select 1'))
      } catch (error) {
        throw databaseUnavailable(error)
      }
    },
    acquireConnection: async () => new SqliteConnection(shared),
    // A deferred transaction that turns into a write fails at once if another process wrote meanwhile.
    beginTransaction: (connection: SqliteConnection, { accessMode }) =>
      connection.begin(accessMode === 'read only' ? 'deferred' : 'immediate'),
    commitTransaction: (connection: SqliteConnection) => connection.commit(),
    rollbackTransaction: async (connection: SqliteConnection) => connection.rollback(),
    releaseConnection: async () => {},
    async destroy() {
      while (shared.transaction) await shared.transaction
      shared.handle.close()
    },
  }
}
