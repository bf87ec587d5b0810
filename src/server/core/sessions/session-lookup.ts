import { sql } from 'kysely'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import { groupedLookup } from '../../platform/db/grouped.js'
import type { Db } from '../../platform/db/tables.js'
import { packedMethods, unpackMethods } from '../accounts/linked-methods.js'
import type { Naming } from './naming.js'
import { type FindSession, toSession } from './session.js'

/** Finds a session of an enabled user. Nothing is cached, so a revocation counts at once on every replica. */
export function createSessionLookup(db: Db, naming: Naming, forRoles: boolean): FindSession {
  const methods = packedMethods(db, 'sessions.user_id')
  // The commonest check reads no method: the row holds the wallet that signed in, and its token names no other.
  const wanted =
    naming.isSingle && !forRoles ? sql<string | null>`case when wallet is null then ${methods} end` : methods
  const findRows = frequentQuery((_db, ids) =>
    db
      .selectFrom('sessions')
      .select(['id', 'user_id', 'auth_id', 'auth_method', 'wallet', 'chain_id', 'created_at', 'expires_at'])
      .select(wanted.as('methods'))
      .where(ids.has('id'))
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom('users')
              .select('disabled_at')
              // Spelled as in the index of disabled users, so that a check reads no page of the users table.
              .whereRef(sql`users.id + 0`, '=', 'sessions.user_id')
              .where('disabled_at', 'is not', null),
          ),
        ),
      ),
  )
  return groupedLookup(async (ids) =>
    (await findRows(db, ids)).map((row) => {
      const linked = row.methods ? unpackMethods(row.methods) : undefined
      const known = linked ?? [{ id: row.auth_id, type: row.auth_method, identifier: row.wallet ?? '' }]
      const session = toSession(row, naming.choose(row.auth_id, known))
      if (forRoles) session.methods = linked
      return session
    }),
  )
}
