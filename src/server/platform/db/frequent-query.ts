import { type Compilable, type Expression, type SqlBool, sql } from 'kysely'
import { compileOnce } from './compile-once.js'
import { isPostgres } from './dialect.js'
import type { Db } from './tables.js'

type Value = string | number

/** Stands in a statement for a value, or a list of values, that it is run with. */
export class Slot {
  readonly position: number
  readonly #postgres: boolean

  constructor(position: number, postgres: boolean) {
    this.position = position
    this.#postgres = postgres
  }

  value<Type extends Value>(): Expression<Type> {
    return sql`${this}`
  }

  has(column: string): Expression<SqlBool> {
    return this.#postgres
      ? sql`${sql.ref(column)} = any(${this})`
      : sql`${sql.ref(column)} in (select value from ${this.asTable()})`
  }

  /** For a list of numbers. Its column is `value`. */
  asTable(): Expression<unknown> {
    return this.#postgres ? sql`unnest(${this}::bigint[]) as value` : sql`json_each(${this})`
  }
}

/** A statement that is compiled once. A list is one parameter, so the SQL is the same for any length. */
export function frequentQuery<Row, Slots extends Slot[]>(
  build: (db: Db, ...slots: Slots) => Compilable<Row>,
): (db: Db, ...values: { [Position in keyof Slots]: Value | Value[] }) => Promise<Row[]> {
  const once = compileOnce<Row>()
  return async (db, ...values) => {
    const postgres = isPostgres(db)
    const compiled = once(db, '', () =>
      build(db, ...(values.map((_, position) => new Slot(position, postgres)) as Slots)).compile(),
    )
    const parameters = compiled.parameters.map((parameter) => {
      const value = parameter instanceof Slot ? values[parameter.position] : parameter
      return Array.isArray(value) && !postgres ? JSON.stringify(value) : value
    })
    return (await db.executeQuery<Row>({ ...compiled, parameters })).rows
  }
}
