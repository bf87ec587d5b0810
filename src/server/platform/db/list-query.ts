import { type Compilable, type Expression, type SqlBool, sql } from 'kysely'
import { compileOnce } from './compile-once.js'
import { isPostgres } from './dialect.js'
import type { Db } from './tables.js'

const THE_LIST = Symbol('the values that a query is run with')

/** How a statement speaks of its list. */
interface List {
  has(column: string): Expression<SqlBool>
  /** A list of numbers as a table, whose column is `value`. */
  table: Expression<unknown>
}

const ON_POSTGRES: List = {
  has: (column) => sql`${sql.ref(column)} = any(${THE_LIST})`,
  table: sql`unnest(${THE_LIST}::bigint[]) as value`,
}

const ON_SQLITE: List = {
  has: (column) => sql`${sql.ref(column)} in (select value from json_each(${THE_LIST}))`,
  table: sql`json_each(${THE_LIST})`,
}

/** A statement about a list of values, compiled once. The list is one parameter, so the SQL is the same for any length. */
export function listQuery<Row>(
  build: (db: Db, list: List) => Compilable<Row>,
): (db: Db, values: (string | number)[]) => Promise<Row[]> {
  const once = compileOnce<Row>()
  return async (db, values) => {
    const postgres = isPostgres(db)
    const compiled = once(db, '', () => build(db, postgres ? ON_POSTGRES : ON_SQLITE).compile())
    const list = postgres ? values : JSON.stringify(values)
    const parameters = compiled.parameters.map((parameter) => (parameter === THE_LIST ? list : parameter))
    return (await db.executeQuery<Row>({ ...compiled, parameters })).rows
  }
}
