import { type RawBuilder, sql } from 'kysely'
import type { AuthMethodType } from '../../../shared/method-types.js'
import { isPostgres } from '../../platform/db/dialect.js'
import type { Db } from '../../platform/db/tables.js'

export interface LinkedMethod {
  id: string
  type: AuthMethodType
  identifier: string
  createdAt: number
  /** For a wallet whose key has never signed. On any other chain its address may have other owners. */
  onlyOn?: number[]
}

type Packed = [id: string, type: AuthMethodType, identifier: string, createdAt: number, chains: string | null]

/** A user's methods as one value, so that they come with the query that finds the user. */
export function packedMethods(db: Db, userIdColumn: string): RawBuilder<string | null> {
  const chains = db
    .selectFrom('wallet_chains')
    .select(sql`coalesce(string_agg(cast(chain_id as text), ' '), '')`.as('chains'))
    .where('wallet_chains.auth_id', '=', sql.ref<string>('user_auth.id'))
  const fields = sql`user_auth.id, type, identifier, user_auth.created_at,
    case when type = 'WEB3_WALLET' and has_key = 0 then ${chains} end`
  const packed = isPostgres(db)
    ? sql`cast(json_agg(json_build_array(${fields})) as text)`
    : sql`json_group_array(json_array(${fields}))`
  const methods = db
    .selectFrom('user_auth')
    .select(packed.as('packed'))
    .where('user_auth.user_id', '=', sql.ref<number>(userIdColumn))
    .where('user_auth.held_at', 'is', null)
  return sql`${methods}`
}

export async function readMethods(db: Db, userId: number): Promise<LinkedMethod[]> {
  const user = await db
    .selectFrom('users')
    .select(packedMethods(db, 'users.id').as('methods'))
    .where('id', '=', userId)
    .executeTakeFirst()
  return unpackMethods(user?.methods)
}

/** Oldest first. */
export function unpackMethods(packed: string | null | undefined): LinkedMethod[] {
  const rows: Packed[] = packed ? JSON.parse(packed) : []
  return rows
    .map(([id, type, identifier, createdAt, chains]) => {
      const onlyOn = chains?.split(' ').filter(Boolean).map(Number)
      return { id, type, identifier, createdAt, onlyOn }
    })
    .sort((a, b) => a.createdAt - b.createdAt || (a.id < b.id ? -1 : 1))
}
