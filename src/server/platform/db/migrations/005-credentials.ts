import type { Db } from '../tables.js'

/** Only adds, so replicas of the release before go on working beside it. */
export async function addCredentials(db: Db): Promise<void> {
  await db.schema.alterTable('user_auth').addColumn('credential', 'text').execute()
}
