import type { CompiledQuery, DialectAdapter } from 'kysely'
import type { Db } from './tables.js'

/** Starts their SQL, by which the PostgreSQL driver knows what is worth preparing. */
export const COMPILED_ONCE = '/* frequent */ '

type CompileOnce<Row> = (db: Db, shape: string, compile: () => CompiledQuery<Row>) => CompiledQuery<Row>

/**
 * Remembers statements for each database: building one anew costs more than running it for a group of requests.
 * They name their columns, because a prepared `*` fails once a migration adds one.
 */
export function compileOnce<Row>(): CompileOnce<Row> {
  // The adapter is all that a database has in common with its transactions.
  const byDatabase = new WeakMap<DialectAdapter, Map<string, CompiledQuery<Row>>>()
  return (db, shape, compile) => {
    const { adapter } = db.getExecutor()
    const byShape = byDatabase.get(adapter) ?? new Map<string, CompiledQuery<Row>>()
    const compiled = byShape.get(shape) ?? marked(compile())
    byDatabase.set(adapter, byShape.set(shape, compiled))
    return compiled
  }
}

function marked<Row>(compiled: CompiledQuery<Row>): CompiledQuery<Row> {
  return { ...compiled, sql: COMPILED_ONCE + compiled.sql }
}
