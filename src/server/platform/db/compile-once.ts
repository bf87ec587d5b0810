import type { CompiledQuery, DialectAdapter } from 'kysely'
import type { Db } from './tables.js'

type CompileOnce<Row> = (db: Db, shape: string, compile: () => CompiledQuery<Row>) => CompiledQuery<Row>

/** Remembers statements for each database. Building one anew costs more than running it for a group of requests. */
export function compileOnce<Row>(): CompileOnce<Row> {
  // The adapter is all that a database has in common with its transactions.
  const byDatabase = new WeakMap<DialectAdapter, Map<string, CompiledQuery<Row>>>()
  return (db, shape, compile) => {
    const { adapter } = db.getExecutor()
    const byShape = byDatabase.get(adapter) ?? new Map<string, CompiledQuery<Row>>()
    const compiled = byShape.get(shape) ?? compile()
    byDatabase.set(adapter, byShape.set(shape, compiled))
    return compiled
  }
}
