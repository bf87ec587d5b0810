import { AuthError } from '../../../shared/errors.js'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import { timeOrderedId } from '../../platform/secrets/random.js'
import { packedMethods } from './linked-methods.js'
import type { Identity } from './proof.js'
import { isClaim, showsKey } from './wallet-proofs.js'

/** For one account. Each wallet is read from a chain at every refresh. An account that has more keeps them. */
export const MAX_METHODS = 100

export interface StoredMethod
  extends Pick<
    UserAuthTable,
    'id' | 'user_id' | 'type' | 'identifier' | 'has_key' | 'claimed_at' | 'held_at'
  > {
  disabled_at: number | null
  external_id: string | null
  /** All of its user's, for `unpackMethods`. */
  methods: string | null
}

export function identityKey({ type, identifier }: Pick<Identity, 'type' | 'identifier'>): string {
  return `${type}:${identifier}`
}

const findByIdentifiers = frequentQuery((db, identifiers, types) =>
  db
    .selectFrom('user_auth')
    .innerJoin('users', 'users.id', 'user_auth.user_id')
    .select(['user_auth.id', 'user_id', 'type', 'identifier', 'has_key', 'claimed_at', 'held_at'])
    .select(['disabled_at', 'external_id', packedMethods(db, 'users.id').as('methods')])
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

/** Oldest first, and without those on hold. */
export function listMethods(db: Db, userId: number): Promise<UserAuthTable[]> {
  return db
    .selectFrom('user_auth')
    .selectAll()
    .where('user_id', '=', userId)
    .where('held_at', 'is', null)
    .orderBy('created_at')
    .orderBy('id')
    .execute()
}

export async function requireRoom(db: Db, userId: number): Promise<void> {
  if ((await listMethods(db, userId)).length < MAX_METHODS) return
  throw new AuthError(
    'INVALID_INPUT',
    `An account can have ${MAX_METHODS} ways to sign in. Remove one first.`,
  )
}

export function methodRow(userId: number, identity: Identity, now: number): UserAuthTable {
  const { type, identifier, label, wallet, credential } = identity
  return {
    id: timeOrderedId(),
    user_id: userId,
    type,
    identifier,
    namespace: wallet?.namespace ?? null,
    label: label ?? null,
    has_key: showsKey(identity) ? 1 : 0,
    created_at: now,
    claimed_at: isClaim(identity) ? 0 : null,
    held_at: null,
    credential: credential ?? null,
  }
}
