import type { CompiledQuery, QueryResult } from 'kysely'
import type Libsql from 'libsql'
import { LRUCache } from 'lru-cache'
import { codeOf } from './busy.js'

const MAX_STATEMENTS = 500

interface Prepared {
  statement: Libsql.Statement
  returnsRows: boolean
}

/** The one connection to a file, with its prepared statements. It opens at first use. */
export class SqliteHandle {
  readonly #Database: typeof Libsql
  readonly #file: string
  readonly #readOnly: boolean
  readonly #statements = new LRUCache<string, Prepared>({ max: MAX_STATEMENTS })
  #database: Libsql.Database | undefined

  constructor(Database: typeof Libsql, file: string, readOnly: boolean) {
    this.#Database = Database
    this.#file = file
    this.#readOnly = readOnly
  }

  exec(sql: string): void {
    this.#open().exec(sql)
  }

  run<Row>({ sql, parameters }: CompiledQuery): QueryResult<Row> {
    const database = this.#open()
    try {
      const { statement, returnsRows } = this.#statements.get(sql) ?? this.#prepare(database, sql)
      if (returnsRows) return { rows: statement.all(parameters) as Row[] }
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) }
    } catch (error) {
      this.#statements.delete(sql)
      // libsql never resets a statement that met a lock, and while one is pending the connection commits nothing.
      if (codeOf(error).startsWith('SQLITE_BUSY')) this.close()
      throw error
    }
  }

  /** After a full disk or an I/O error, SQLite has rolled back by itself. */
  rollBackIfOpen(): void {
    if (this.#database?.inTransaction) this.#database.exec('rollback')
  }

  close(): void {
    this.rollBackIfOpen()
    this.#statements.clear()
    this.#database?.close()
    this.#database = undefined
  }

  #open(): Libsql.Database {
    if (this.#database) return this.#database
    const database = new this.#Database(this.#file)
    try {
      database.exec('pragma busy_timeout = 0')
      database.exec(
        this.#readOnly
          ? 'pragma query_only = on'
          : 'pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on',
      )
    } catch (error) {
      database.close()
      throw error
    }
    this.#database = database
    return database
  }

  #prepare(database: Libsql.Database, sql: string): Prepared {
    const statement = database.prepare(sql)
    const prepared = { statement, returnsRows: statement.columns().length > 0 }
    this.#statements.set(sql, prepared)
    return prepared
  }
}
