import { AuthError } from '../../../shared/errors.js'
import type { Uses } from '../parts.js'
import { type DeliveryView, toDeliveryView } from './list-deliveries.js'
import { AT_ONCE } from './outbox.js'

/** Makes a delivery due now, whatever its state, unless it is being sent. Throws NOT_FOUND. */
export async function retryDelivery(
  { db, outbox }: Uses<'db' | 'outbox'>,
  id: number,
): Promise<DeliveryView> {
  await db
    .updateTable('deliveries')
    .set({ state: 'pending', next_attempt_at: AT_ONCE })
    .where('id', '=', id)
    .where('leased', '=', 0)
    .execute()
  const row = await db.selectFrom('deliveries').selectAll().where('id', '=', id).executeTakeFirst()
  if (!row) throw new AuthError('NOT_FOUND', `No delivery has the id ${id}.`)
  outbox.announce()
  return toDeliveryView(row)
}

/** Makes all that have failed or wait for a later attempt due now. Returns how many. */
export async function retryUndelivered({ db, outbox }: Uses<'db' | 'outbox'>): Promise<number> {
  const { numUpdatedRows } = await db
    .updateTable('deliveries')
    .set({ state: 'pending', next_attempt_at: AT_ONCE })
    .where('state', 'in', ['pending', 'failed'])
    .where('leased', '=', 0)
    .executeTakeFirstOrThrow()
  if (numUpdatedRows > 0n) outbox.announce()
  return Number(numUpdatedRows)
}
