import { type CompiledQuery, type Insertable, sql } from 'kysely'
import { compileOnce } from './compile-once.js'
import { isPostgres } from './dialect.js'
import type { Db, Tables } from './tables.js'

/** Rows for one table. They all have the same keys. */
export interface Insert<Table extends keyof Tables> {
  table: Table
  rows: Insertable<Tables[Table]>[]
  skipDuplicates?: boolean
}

type AnyInsert = { [Table in keyof Tables]: Insert<Table> }[keyof Tables]
type Value = string | number | null | undefined

/** An insert without its values. */
interface Shape extends Omit<AnyInsert, 'rows'> {
  columns: string[]
  types: ('bigint' | 'text')[]
}

const once = compileOnce<unknown>()

/**
 * One round trip on PostgreSQL, which checks foreign keys at the end of a statement. SQLite takes the tables
 * one by one, so parents come first, and several tables need a transaction.
 */
export async function insertAll(db: Db, inserts: AnyInsert[]): Promise<void> {
  const filled = inserts.filter(({ rows }) => rows.length > 0)
  if (filled.length > 0 && isPostgres(db)) return insertByColumn(db, filled)
  for (const { table, rows, skipDuplicates = false } of filled) {
    await db
      .insertInto(table)
      .values(rows as never)
      .$if(skipDuplicates, (insert) => insert.onConflict((conflict) => conflict.doNothing()))
      .execute()
  }
}

/** Each column is one array, so the SQL is the same for any number of rows. */
async function insertByColumn(db: Db, inserts: AnyInsert[]): Promise<void> {
  const parameters: Value[][] = []
  const shapes = inserts.map(({ table, rows, skipDuplicates }) => {
    const shape: Shape = { table, skipDuplicates, columns: [], types: [] }
    for (const column of Object.keys(rows[0] ?? {})) {
      const values = (rows as Record<string, Value>[]).map((row) => row[column])
      const sample = values.find((value) => value != null)
      // A column that is null throughout has no type to go by, and null is its default.
      if (sample === undefined) continue
      shape.columns.push(column)
      shape.types.push(typeof sample === 'number' ? 'bigint' : 'text')
      parameters.push(values)
    }
    return shape
  })
  await db.executeQuery({ ...once(db, JSON.stringify(shapes), () => compile(db, shapes)), parameters })
}

function compile(db: Db, shapes: Shape[]): CompiledQuery {
  const inserts = shapes.map(({ table, columns, types, skipDuplicates = false }) =>
    db
      .insertInto(table)
      .columns(columns as never[])
      .expression(sql`select * from unnest(${sql.join(types.map((type) => sql`${[]}::${sql.raw(type)}[]`))})`)
      .$if(skipDuplicates, (insert) => insert.onConflict((conflict) => conflict.doNothing())),
  )
  const last = inserts.pop()
  const others = inserts.map((insert, index) => sql`${sql.id(`insert_${index}`)} as (${insert})`)
  return (others.length > 0 ? sql`with ${sql.join(others)} ${last}` : sql`${last}`).compile(db)
}
