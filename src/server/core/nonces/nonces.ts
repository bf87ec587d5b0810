import { frequentQuery } from '../../platform/db/frequent-query.js'
import { grouped, groupedLookup } from '../../platform/db/grouped.js'
import { insertAll } from '../../platform/db/insert-all.js'
import type { Db, NoncesTable } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import { sessionEnded } from '../sessions/session.js'

export type Nonce = NoncesTable

type NewNonce = Pick<Nonce, 'id' | 'kind' | 'purpose' | 'expires_at'> & Partial<Nonce>

export interface Nonces {
  /** Resolves once the nonce is committed. */
  save(nonce: NewNonce): Promise<void>
  /** A nonce of that kind that is neither used nor expired. */
  findLive(kind: Nonce['kind'], id: string): Promise<Nonce | undefined>
  /** How many this process has been asked to save. */
  savedCount(): number
}

const findNonces = frequentQuery((db, ids) =>
  db
    .selectFrom('nonces')
    .select([
      'id',
      'kind',
      'purpose',
      'user_id',
      'origin',
      'subject',
      'chain_id',
      'payload',
      'attempts',
      'expires_at',
    ])
    .where(ids.has('id')),
)
const deleteNonces = frequentQuery((db, ids) =>
  db.deleteFrom('nonces').where(ids.has('id')).returning(['id', 'expires_at']),
)

export function nonceRow(nonce: NewNonce): Nonce {
  return { user_id: null, origin: null, subject: null, chain_id: null, payload: null, attempts: 0, ...nonce }
}

export function createNonces(db: Db, clock: () => number): Nonces {
  const find = groupedLookup((ids) => findNonces(db, ids))
  const saveTogether = grouped(async (nonces: NewNonce[]) => {
    await insertAll(db, [{ table: 'nonces', rows: nonces.map(nonceRow) }])
    return nonces.map(() => undefined)
  })
  let savedCount = 0

  return {
    save(nonce) {
      savedCount++
      return nonce.user_id ? saveForUser(db, nonce.user_id, nonce) : saveTogether(nonce)
    },
    savedCount: () => savedCount,
    async findLive(kind, id) {
      const nonce = await find(id)
      return nonce?.kind === kind && nonce.expires_at > clock() ? nonce : undefined
    },
  }
}

/** Never in a group: it needs the user's row, which may be locked or just deleted. */
function saveForUser(db: Db, userId: number, nonce: NewNonce): Promise<void> {
  return transactFor(db, userId, async (tx) => {
    const user = await tx.selectFrom('users').select('id').where('id', '=', userId).executeTakeFirst()
    if (!user) throw sessionEnded()
    await tx.insertInto('nonces').values(nonceRow(nonce)).execute()
  })
}

/** Uses nonces up and returns those that were still live. Of two racing transactions, one gets each. */
export async function consumeNonces(tx: Db, ids: string[], now: number): Promise<Set<string>> {
  if (ids.length === 0) return new Set()
  // A lone statement would wait for a lock on a connection.
  if (!tx.isTransaction) return transactFor(tx, ids.join(), (own) => consumeNonces(own, ids, now))
  const rows = await deleteNonces(tx, ids)
  return new Set(rows.filter((row) => row.expires_at > now).map((row) => row.id))
}
