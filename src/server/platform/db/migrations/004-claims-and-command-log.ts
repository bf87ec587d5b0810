import { sql } from 'kysely'
import type { Db } from '../tables.js'

/** Only adds, so replicas of the release before go on working beside it. */
export async function addClaimsAndCommandLog(db: Db): Promise<void> {
  await db.schema.alterTable('user_auth').addColumn('claimed_at', 'bigint').execute()
  await db.schema.alterTable('user_auth').addColumn('held_at', 'bigint').execute()
  await db.schema
    .createTable('command_log')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('fields', 'text', (column) => column.notNull())
    .execute()

  // A wallet with a chain and no key was let in by a contract, unless it was imported. An import leaves an external
  // id, or gives a user's methods one time. There, only a session that is still open shows that a contract has signed.
  const keyless = db.updateTable('user_auth').where('type', '=', 'WEB3_WALLET').where('has_key', '=', 0)
  const byContract = db
    .selectFrom('sessions')
    .where('contract_proof', 'is not', null)
    .where('sessions.user_id', '=', sql.ref<number>('user_auth.user_id'))
    .where('auth_id', '=', sql.ref<string>('user_auth.id'))
  await keyless
    .set({ claimed_at: byContract.select(sql<number>`min(sessions.created_at)`.as('first')) })
    .where((eb) => eb.exists(byContract.select('id')))
    .execute()
  await keyless
    .set({ claimed_at: 0 })
    .where(({ exists, not, selectFrom }) => {
      const chains = selectFrom('wallet_chains').select('auth_id').whereRef('auth_id', '=', 'user_auth.id')
      const importedWithId = selectFrom('users')
        .select('users.id')
        .whereRef('users.id', '=', 'user_auth.user_id')
        .whereRef('users.created_at', '=', 'user_auth.created_at')
        .where('external_id', 'is not', null)
      const twins = selectFrom('user_auth as twin')
        .select('twin.id')
        .whereRef('twin.user_id', '=', 'user_auth.user_id')
        .whereRef('twin.created_at', '=', 'user_auth.created_at')
        .whereRef('twin.id', '!=', 'user_auth.id')
      return exists(chains)
        .and(not(exists(importedWithId)))
        .and(not(exists(twins)))
    })
    .execute()
}
