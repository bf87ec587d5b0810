import { sql } from 'kysely'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import type { Db, ListenerName, UserAuthTable } from '../../platform/db/tables.js'
import { identityKey, methodRow } from './methods.js'
import type { Identity } from './proof.js'

interface Newcomers {
  /** Yet to be stored. If another replica stores one first, the unique index fails the transaction and it is run again. */
  methods: UserAuthTable[]
  /** Who is to be told of them. It is asked along the way, so that events take no statement of their own. */
  listeners: ListenerName[]
}

const insertUsers = frequentQuery((db, times) =>
  db
    .insertInto('users')
    .columns(['created_at', 'updated_at'])
    .expression(sql`select value, value from ${times.asTable()}`)
    .returning([
      'id',
      db.selectFrom('listeners').select(sql<string>`string_agg(name, ' ')`.as('names')).as('listeners'),
    ]),
)

/** Inserts a user for each identity. */
export async function createUsers(tx: Db, identities: Identity[], now: number): Promise<Newcomers> {
  if (identities.length === 0) return { methods: [], listeners: [] }
  const users = await insertUsers(tx, Array(identities.length).fill(now))
  // Replicas that insert in one order cannot deadlock.
  const sorted = identities.toSorted((a, b) => (identityKey(a) < identityKey(b) ? -1 : 1))
  return {
    methods: users.map(({ id }, index) => methodRow(id, sorted[index] as Identity, now)),
    listeners: (users[0]?.listeners?.split(' ') ?? []) as ListenerName[],
  }
}
