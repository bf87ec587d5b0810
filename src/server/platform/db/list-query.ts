import { type Compilable, type Expression, type SqlBool, sql } from 'kysely'
import { compileOnce } from './compile-once.js'
import { isPostgres } from './dialect.js'
import type { Db } from './tables.js'

type Values = (string | number)[]

/** Stands for a list of values in a statement, and is its parameter until the statement is run. */
class List {
  readonly position: number
  readonly #postgres: boolean

  constructor(position: number, postgres: boolean) {
    this.position = position
    this.#postgres = postgres
  }

  has(column: string): Expression<SqlBool> {
    return this.#postgres
      ? sql`${sql.ref(column)} = any(${this})`
      : sql`${sql.ref(column)} in (select value from ${this.asTable()})`
  }

  /** For numbers. Its column is `value`. */
  asTable(): Expression<unknown> {
    return this.#postgres ? sql`unnest(${this}::bigint[]) as value` : sql`json_each(${this})`
  }
}

/** A statement about lists of values, compiled once. A list is one parameter, so the SQL is the same for any length. */
export function listQuery<Row, Lists extends List[]>(
  build: (db: Db, ...lists: Lists) => Compilable<Row>,
): (db: Db, ...lists: { [Position in keyof Lists]: Values }) => Promise<Row[]> {
  const once = compileOnce<Row>()
  return async (db, ...lists) => {
    const postgres = isPostgres(db)
    const compiled = once(db, '', () =>
      build(db, ...(lists.map((_, position) => new List(position, postgres)) as Lists)).compile(),
    )
    const parameters = compiled.parameters.map((parameter) => {
      if (!(parameter instanceof List)) return parameter
      return postgres ? lists[parameter.position] : JSON.stringify(lists[parameter.position])
    })
    return (await db.executeQuery<Row>({ ...compiled, parameters })).rows
  }
}
