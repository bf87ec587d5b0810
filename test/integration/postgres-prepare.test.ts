import { sql } from 'kysely'
import { expect, test } from 'vitest'
import { loadSettings } from '../../src/server/load-settings.js'
import { frequentQuery } from '../../src/server/platform/db/frequent-query.js'
import { migrate } from '../../src/server/platform/db/migrate.js'
import { cleanUpLater } from '../support/clean-up.js'
import { pgbouncerPath, startPgBouncer } from '../support/pgbouncer.js'
import { startPostgres } from '../support/postgres.js'
import { inDatabase, newDatabase } from '../support/server.js'

const findCounts = frequentQuery((db, ids) => db.selectFrom('counters').select('count').where(ids.has('id')))
const rowsOf = async (db, text) => (await sql.raw(text).execute(db)).rows
const prepared = (db) => rowsOf(db, 'select name from pg_prepared_statements')

/** With one connection and one row. */
async function withCounters(use, settings = newDatabase('postgres')) {
  const single = { ...settings, DATABASE_POOL_SIZE: '1' }
  const { database } = await loadSettings({ settings: single, env: {} })
  await inDatabase(single, async (db) => {
    await migrate(db, database)
    await db.insertInto('counters').values({ id: 'a', count: 7, expires_at: 0 }).execute()
    await use(db, `${database.schema}.counters`)
  })
}

async function run(db, times) {
  for (let count = 0; count < times; count++) expect(await findCounts(db, ['a'])).toEqual([{ count: 7 }])
}

test('a frequent statement is prepared once its connection is busy, and outlasts a new column', () =>
  withCounters(async (db, table) => {
    await run(db, 99)
    expect(await prepared(db)).toEqual([])
    await run(db, 1)
    expect(await prepared(db)).toHaveLength(1)
    await rowsOf(db, `alter table ${table} add column later text`)
    await run(db, 1)
  }))

test('a plan that reads a small table whole is given up when the table has grown', async () => {
  // Its own, because any test that makes a schema voids every plan.
  const postgres = await startPostgres({ autovacuum: 'off', plan_cache_mode: 'force_generic_plan' })
  cleanUpLater(postgres.stop)
  await withCounters(
    async (db, table) => {
      await rowsOf(db, `analyze ${table}`)
      await run(db, 110)
      const [{ name }] = await prepared(db)
      const plan = async () => JSON.stringify(await rowsOf(db, `explain execute "${name}"('{a}')`))

      await rowsOf(db, `insert into ${table} select n, 0, 0 from generate_series(1, 20000) n`)
      expect(await plan()).toContain('Seq Scan')
      await run(db, 100)
      expect(await plan()).toContain('counters_pkey')
    },
    { DATABASE_URL: postgres.url },
  )
})

test.each([
  ['is lost', () => 'deallocate all'],
  ['no longer fits its table', (table) => `alter table ${table} alter column count type bigint`],
])('a prepared statement that %s is one outage, and then none is prepared', (_what, change) =>
  withCounters(async (db, table) => {
    await run(db, 100)
    await rowsOf(db, change(table))
    await expect(findCounts(db, ['a'])).rejects.toMatchObject({ code: 'SERVICE_UNAVAILABLE' })
    await run(db, 150)
    expect(await prepared(db)).toEqual([])
  }),
)

test.skipIf(!pgbouncerPath)('nothing is prepared through PgBouncer', async () => {
  const direct = newDatabase('postgres')
  await withCounters((db) => run(db, 250), {
    ...direct,
    DATABASE_URL: await startPgBouncer(direct.DATABASE_URL),
  })
})
