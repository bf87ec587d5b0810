import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { loadSettings } from '../../src/server/load-settings.js'
import { WriteConflict } from '../../src/server/platform/db/errors.js'
import { frequentQuery } from '../../src/server/platform/db/frequent-query.js'
import { insertAll } from '../../src/server/platform/db/insert-all.js'
import { migrate } from '../../src/server/platform/db/migrate.js'
import { databases, inDatabase, newDatabase } from '../support/server.js'

const findMethods = frequentQuery((db, ids) => db.selectFrom('user_auth').selectAll().where(ids.has('id')))
const user = { table: 'users', rows: [{ id: 1, created_at: 1, updated_at: 1 }] }
const method = (id, more = {}) => ({
  id,
  user_id: 1,
  type: 'GITHUB',
  identifier: id,
  namespace: null,
  label: null,
  has_key: 0,
  claimed_at: null,
  held_at: null,
  credential: null,
  created_at: Number.MAX_SAFE_INTEGER,
  ...more,
})

describe.each(databases)('on %s', (kind) => {
  async function withEmpty(use) {
    const settings = newDatabase(kind)
    const { database } = await loadSettings({ settings, env: {} })
    return inDatabase(settings, (db) => migrate(db, database).then(() => use(db)))
  }

  test('any text and any mix of nulls come back as they went in', () =>
    withEmpty(async (db) => {
      await insertAll(db, [user])
      const unit = fc.constantFrom('NULL', '"', "'", '\\', '{', '}', ',', ' ', '\n', '$1', '1', 'é', '😀')
      const texts = fc.uniqueArray(
        fc.tuple(fc.string({ unit }), fc.option(fc.string({ unit }), { freq: 2 })),
        {
          minLength: 1,
          selector: ([id]) => id,
        },
      )
      const property = fc.asyncProperty(texts, async (pairs) => {
        const rows = pairs.map(([id, label]) => method(id, { label }))
        await insertAll(db, [{ table: 'user_auth', rows }])
        expect(
          new Set(
            await findMethods(
              db,
              pairs.map(([id]) => id),
            ),
          ),
        ).toEqual(new Set(rows))
        await db.deleteFrom('user_auth').execute()
      })
      await fc.assert(property, { seed: 4361, numRuns: 40 })
    }))

  test('rows may refer to each other, and only a table that says so skips duplicates', () =>
    withEmpty(async (db) => {
      const chain = { auth_id: 'a', chain_id: 8453 }
      const chains = { table: 'wallet_chains', rows: [chain, chain], skipDuplicates: true }
      const insert = (...inserts) => db.transaction().execute((tx) => insertAll(tx, inserts))
      await insert(user, { table: 'user_auth', rows: [method('a')] }, { table: 'sessions', rows: [] }, chains)
      await expect(insert({ table: 'user_auth', rows: [method('b'), method('a')] }, chains)).rejects.toThrow(
        WriteConflict,
      )

      expect(await db.selectFrom('wallet_chains').selectAll().execute()).toEqual([chain])
      expect(await findMethods(db, ['a', 'b'])).toEqual([method('a')])
    }))

  test('a compiled statement stays with its own database', () =>
    withEmpty((first) =>
      withEmpty(async (second) => {
        await insertAll(first, [user, { table: 'user_auth', rows: [method('a')] }])
        await insertAll(second, [user, { table: 'user_auth', rows: [method('b')] }])
        expect(await findMethods(first, ['a', 'b'])).toEqual([method('a')])
        expect(await findMethods(second, ['a', 'b'])).toEqual([method('b')])
      }),
    ))
})
