import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Db } from '../../platform/db/tables.js'

export interface UserRow {
  id: number
  created_at: number
  disabled_at: number | null
  external_id: string | null
}

export interface MethodView {
  id: string
  type: AuthMethodType
  identifier: string
  label: string | null
  /** For a contract wallet: the chains that it is proven on. */
  chains: number[] | null
  /** Set while it waits to be linked again, and opens nothing. */
  onHold?: true
  createdAt: number
}

export interface UserView {
  id: number
  createdAt: number
  disabledAt: number | null
  externalId: string | null
  methods: MethodView[]
}

export async function describeUsers(db: Db, users: UserRow[]): Promise<UserView[]> {
  if (users.length === 0) return []
  const views = new Map(users.map((user) => [user.id, toView(user)]))
  const rows = await db
    .selectFrom('user_auth')
    .leftJoin('wallet_chains', 'wallet_chains.auth_id', 'user_auth.id')
    .selectAll('user_auth')
    .select('chain_id')
    .where('user_id', 'in', [...views.keys()])
    .orderBy('created_at')
    .orderBy('id')
    .orderBy('chain_id')
    .execute()

  // A method comes once for each of its chains.
  for (const { id, type, identifier, label, ...row } of rows) {
    const methods = views.get(row.user_id)?.methods ?? []
    if (methods.at(-1)?.id !== id) {
      const chains = type === 'WEB3_WALLET' && !row.has_key ? [] : null
      const onHold = row.held_at === null ? undefined : true
      methods.push({ id, type, identifier, label, chains, onHold, createdAt: row.created_at })
    }
    if (row.chain_id !== null) methods.at(-1)?.chains?.push(row.chain_id)
  }
  return [...views.values()]
}

function toView({ id, created_at, disabled_at, external_id }: UserRow): UserView {
  return { id, createdAt: created_at, disabledAt: disabled_at, externalId: external_id, methods: [] }
}
