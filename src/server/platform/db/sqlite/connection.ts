import type { CompiledQuery, DatabaseConnection, QueryResult } from 'kysely'
import { databaseUnavailable, WriteConflict } from '../errors.js'
import { codeOf, retryWhileBusy } from './busy.js'
import type { SqliteHandle } from './handle.js'

const OUTAGE = /^SQLITE_(BUSY|LOCKED|IOERR|FULL|CANTOPEN|READONLY|NOMEM|CORRUPT|NOTADB)/
const CONFLICT = /^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|FOREIGNKEY)/
const READ = /^(\/\*.*?\*\/)?\s*(select|pragma)\b/i

/** What all of a process's connections share. */
export interface SharedFile {
  handle: SqliteHandle
  /** Resolves when the open transaction ends. */
  transaction?: Promise<void>
}

/**
 * One caller's use of the shared handle. Others wait while it has a transaction open, but not while it
 * is itself waiting for another process, so tokens are still checked during a long outside write.
 */
export class SqliteConnection implements DatabaseConnection {
  readonly #shared: SharedFile
  #endTransaction: (() => void) | undefined

  constructor(shared: SharedFile) {
    this.#shared = shared
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const run = (): QueryResult<Row> => this.#shared.handle.run(query)
    if (this.#endTransaction) return withOurErrors(run)
    if (READ.test(query.sql)) return this.#whenFree(run)

    // A lone write takes the lock first too, so that it is never the statement that finds the file busy.
    await this.begin('immediate')
    try {
      const result = await withOurErrors(run)
      await this.commit()
      return result
    } finally {
      this.rollback()
    }
  }

  streamQuery(): never {
    throw new Error('Streaming is not supported: read in pages')
  }

  begin(mode: 'immediate' | 'deferred'): Promise<void> {
    return this.#whenFree(() => {
      this.#shared.handle.exec(`begin ${mode}`)
      this.#shared.transaction = new Promise((resolve) => {
        this.#endTransaction = resolve
      })
    })
  }

  async commit(): Promise<void> {
    await withOurErrors(() => this.#shared.handle.exec('commit'))
    this.#release()
  }

  /** Does nothing once the transaction has ended. */
  rollback(): void {
    if (!this.#endTransaction) return
    try {
      this.#shared.handle.rollBackIfOpen()
    } finally {
      this.#release()
    }
  }

  #release(): void {
    this.#shared.transaction = undefined
    this.#endTransaction?.()
    this.#endTransaction = undefined
  }

  #whenFree<T>(work: () => T): Promise<T> {
    return withOurErrors(() =>
      retryWhileBusy(async () => {
        while (this.#shared.transaction) await this.#shared.transaction
        return work()
      }),
    )
  }
}

async function withOurErrors<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (OUTAGE.test(codeOf(error))) throw databaseUnavailable(error)
    throw CONFLICT.test(codeOf(error)) ? new WriteConflict(error as Error) : error
  }
}
