import type { Db } from '../../platform/db/tables.js'

/** Writing a user's row locks it against other changes until the commit. False if there is no such user. */
export async function lockUser(tx: Db, id: number, now: number): Promise<boolean> {
  const locked = await tx
    .updateTable('users')
    .set({ updated_at: now })
    .where('id', '=', id)
    .executeTakeFirstOrThrow()
  return locked.numUpdatedRows > 0n
}
