import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import { hasLinkId } from './naming.js'

/**
 * Ends the sessions that a method's removal leaves unusable, and gives their ids: those that it opened, and those whose
 * token names its wallet and that have no cookie to get another with. `renewed` is about to get a new token, and stays.
 */
export async function endSessionsOfMethod(
  tx: Db,
  { id, user_id }: Pick<UserAuthTable, 'id' | 'user_id'>,
  renewed = '',
): Promise<string[]> {
  const named = await tx
    .selectFrom('sessions')
    .select('named_wallet_id')
    .distinct()
    .where('user_id', '=', user_id)
    .execute()
  const naming = named.map((row) => row.named_wallet_id).filter((joined) => hasLinkId(joined, id))
  const ended = await tx
    .deleteFrom('sessions')
    .where('user_id', '=', user_id)
    .where((eb) =>
      eb('auth_id', '=', id).or(
        eb('named_wallet_id', 'in', [id, ...naming])
          .and('refresh_hash', 'is', null)
          .and('id', '!=', renewed),
      ),
    )
    .returning('id')
    .execute()
  return ended.map((session) => session.id)
}
