import { frequentQuery } from '../../platform/db/frequent-query.js'
import { type Insert, insertAll } from '../../platform/db/insert-all.js'
import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import { timeOrderedId } from '../../platform/secrets/random.js'
import type { Identity } from './proof.js'

/** For one account. Each wallet is read from a chain at every refresh. An account that has more keeps them. */
export const MAX_METHODS = 100

export interface StoredMethod
  extends Pick<UserAuthTable, 'id' | 'user_id' | 'type' | 'identifier' | 'has_key'> {
  disabled_at: number | null
  external_id: string | null
}

export function identityKey({ type, identifier }: Pick<Identity, 'type' | 'identifier'>): string {
  return `${type}:${identifier}`
}

const findByIdentifiers = frequentQuery((db, identifiers, types) =>
  db
    .selectFrom('user_auth')
    .innerJoin('users', 'users.id', 'user_auth.user_id')
    .select(['user_auth.id', 'user_id', 'type', 'identifier', 'has_key', 'disabled_at', 'external_id'])
    .where(identifiers.has('identifier'))
    // Without it, PostgreSQL reads the whole of a table that it has not analysed yet.
    .where(types.has('type')),
)

/** The stored methods for these identities, by `identityKey`. */
export async function findMethods(db: Db, identities: Identity[]): Promise<Map<string, StoredMethod>> {
  const identifiers = identities.map((identity) => identity.identifier)
  const rows = await findByIdentifiers(db, identifiers, [...new Set(identities.map(({ type }) => type))])
  return new Map(rows.map((row) => [identityKey(row), row]))
}

export async function findMethod(db: Db, identity: Identity): Promise<StoredMethod | undefined> {
  return (await findMethods(db, [identity])).get(identityKey(identity))
}

/** Oldest first. */
export function listMethods(db: Db, userId: number): Promise<UserAuthTable[]> {
  return db
    .selectFrom('user_auth')
    .selectAll()
    .where('user_id', '=', userId)
    .orderBy('created_at')
    .orderBy('id')
    .execute()
}

export interface ProvenMethod {
  method: Pick<UserAuthTable, 'id' | 'user_id' | 'has_key'>
  identity: Identity
}

/** Notes what an accepted signature shows about its wallet: a chain, and perhaps that there is a key. */
export async function recordWalletProof(tx: Db, proven: ProvenMethod): Promise<void> {
  await insertAll(tx, [provenChains([proven])])
  await recordWalletKeys(tx, [proven])
}

export function provenChains(proven: ProvenMethod[]): Insert<'wallet_chains'> {
  const rows = proven.flatMap(({ method, identity: { wallet } }) =>
    wallet?.chainId === undefined ? [] : [{ auth_id: method.id, chain_id: wallet.chainId }],
  )
  return { table: 'wallet_chains', rows, skipDuplicates: true }
}

export async function recordWalletKeys(tx: Db, proven: ProvenMethod[]): Promise<void> {
  const ids = proven.flatMap(({ method, identity }) =>
    !method.has_key && showsKey(identity) ? method.id : [],
  )
  if (ids.length > 0) await tx.updateTable('user_auth').set({ has_key: 1 }).where('id', 'in', ids).execute()
}

function showsKey({ wallet }: Identity): boolean {
  return wallet !== undefined && !wallet.contractProof
}

export function methodRow(userId: number, identity: Identity, now: number): UserAuthTable {
  const { type, identifier, label, wallet } = identity
  return {
    id: timeOrderedId(),
    user_id: userId,
    type,
    identifier,
    namespace: wallet?.namespace ?? null,
    label: label ?? null,
    has_key: showsKey(identity) ? 1 : 0,
    created_at: now,
  }
}
