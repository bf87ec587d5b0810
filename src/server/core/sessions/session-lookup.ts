import { sql } from 'kysely'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import { groupedLookup } from '../../platform/db/grouped.js'
import type { Db } from '../../platform/db/tables.js'
import { packedMethods, unpackMethods } from '../accounts/linked-methods.js'
import { type FindSession, type Session, type SessionRow, toSession } from './session.js'

interface TurnedOn {
  solana: boolean
  roles: boolean
}

/** Finds a session of an enabled user. Nothing is cached, so a revocation counts at once on every replica. */
export function createSessionLookup(db: Db, on: TurnedOn): FindSession {
  const methods = packedMethods(db, 'sessions.user_id')
  // Otherwise the row of a session that an Ethereum wallet opened says it all.
  const wanted =
    on.solana || on.roles ? methods : sql<string | null>`case when wallet is null then ${methods} end`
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
  return groupedLookup(async (ids) => (await findRows(db, ids)).map((row) => withMethods(row, on)))
}

/** Of each kind, it names the wallet that signed in, or else the user's earliest. */
function withMethods(row: SessionRow & { methods: string | null }, on: TurnedOn): Session {
  const session = toSession(row)
  const methods = unpackMethods(row.methods)
  if (session.web3Wallet === undefined) {
    const earliest = methods.find(({ type }) => type === 'WEB3_WALLET')
    session.web3Wallet = earliest?.identifier
    session.walletLinkId = earliest?.id
  }
  if (on.solana && session.authMethod === 'SOLANA_WALLET') {
    session.solanaWallet = methods.find(({ id }) => id === session.authId)?.identifier
  } else if (on.solana) {
    const earliest = methods.find(({ type }) => type === 'SOLANA_WALLET')
    session.solanaWallet = earliest?.identifier
    session.solanaLinkId = earliest?.id
  }
  if (on.roles) session.methods = methods
  return session
}
