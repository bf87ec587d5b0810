import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Db } from '../../platform/db/tables.js'
import type { NamedWallets } from '../interfaces/wallet-claim.js'
import { type Session, sessionEnded } from '../sessions/session.js'
import { listMethods } from './methods.js'

export interface Profile extends NamedWallets {
  id: number
  createdAt: number
  authMethods: {
    id: string
    type: AuthMethodType
    identifier: string
    label: string | null
    /** Null unless it is a wallet that has only signed as a contract. */
    chains: string[] | null
    createdAt: number
  }[]
}

export async function readProfile(db: Db, session: Session): Promise<Profile> {
  const [user, methods, chains] = await Promise.all([
    db.selectFrom('users').select('created_at').where('id', '=', session.userId).executeTakeFirst(),
    listMethods(db, session.userId),
    db
      .selectFrom('wallet_chains')
      .innerJoin('user_auth', 'user_auth.id', 'wallet_chains.auth_id')
      .select(['auth_id', 'chain_id'])
      .where('user_id', '=', session.userId)
      .orderBy('chain_id')
      .execute(),
  ])
  if (!user) throw sessionEnded()
  return {
    id: session.userId,
    ...session.wallets,
    createdAt: user.created_at,
    authMethods: methods.map(({ id, type, identifier, label, namespace, has_key, created_at }) => ({
      id,
      type,
      identifier,
      label,
      chains:
        type === 'WEB3_WALLET' && namespace && !has_key
          ? chains.filter((row) => row.auth_id === id).map((row) => `${namespace}:${row.chain_id}`)
          : null,
      createdAt: created_at,
    })),
  }
}
