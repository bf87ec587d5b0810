import { type SelectQueryBuilder, sql } from 'kysely'
import { AuthError } from '../../../shared/errors.js'
import type { Db, Tables } from '../../platform/db/tables.js'
import type { WrittenIdentifier } from '../interfaces/sign-in-method.js'
import { toUserReference } from './reference.js'

const MAX_SEARCH_LENGTH = 1000
const MIN_PREFIX_LENGTH = 3
const MAX_PREFIX_MATCHES = 1000
/** Sorts after every other character, because keys compare as bytes. */
const LAST_CHARACTER = '\u{10ffff}'
/** As pages and wallets shorten an address. The shortest beginning in use is RainbowKit's, such as 0x98. */
const SHORTENED = /^(?<head>[0-9a-z]{4,}) ?(?:…|\.{2,4}) ?(?<tail>[0-9a-z]{2,})$/i
/** Of a million wallets, about 4,000 begin with 0x98. */
const MAX_COMPARED_ENDS = 50_000

export interface Matches {
  ids: number[]
  /** More users may match than `ids` holds. */
  truncated: boolean
}

/**
 * The users whose id, external id or method is `search`. A number can be all three, of different users.
 * If there are none: those with a wallet that it shortens, or with `orPrefix` whose external id or method begins with it.
 */
export async function searchUsers(
  db: Db,
  search: string,
  identifiers: readonly WrittenIdentifier[],
  orPrefix: boolean,
): Promise<Matches> {
  const text = search.trim()
  if (text.length > MAX_SEARCH_LENGTH || /[\0\p{Cs}]/u.test(text)) {
    const problem = `search must be well-formed text of at most ${MAX_SEARCH_LENGTH} characters, with no NUL.`
    throw new AuthError('INVALID_INPUT', problem)
  }
  const ids = await findExact(db, text, identifiers)
  if (ids.length > 0) return { ids, truncated: false }
  const { head, tail } = SHORTENED.exec(text)?.groups ?? {}
  if (head && tail) return findByEnds(db, head, tail)
  // A deleted user's id must not seem to name someone else.
  const mayBePrefix = orPrefix && text.length >= MIN_PREFIX_LENGTH && !/^\d+$/.test(text)
  return mayBePrefix ? findByPrefix(db, text) : { ids, truncated: false }
}

/** A user chooses their passkey's id, and could make it read like another's id or address. */
function searchable(db: Db): SelectQueryBuilder<Tables, 'user_auth', { id: number }> {
  return db.selectFrom('user_auth').select('user_id as id').where('type', '!=', 'PASSKEY')
}

async function findExact(db: Db, text: string, identifiers: readonly WrittenIdentifier[]): Promise<number[]> {
  const reference = toUserReference(text, identifiers)
  const spellings = reference && 'identifier' in reference ? [text, reference.identifier] : [text]
  let query = db
    .selectFrom('users')
    .select('id')
    .where('external_id', '=', text)
    .union(searchable(db).where('identifier', 'in', spellings))
  if (reference && 'id' in reference)
    query = query.union(db.selectFrom('users').select('id').where('id', '=', reference.id))
  return (await query.execute()).map(({ id }) => id)
}

/** The index finds the beginning. The end is compared row by row, over a bounded stretch. */
async function findByEnds(db: Db, head: string, tail: string): Promise<Matches> {
  // Solana's alphabet has no zero, and its case counts.
  const spell = (part: string): string => (/^0x/i.test(head) ? part.toLowerCase() : part)
  const beginning = db
    .selectFrom('user_auth')
    .where('identifier', '>=', spell(head))
    .where('identifier', '<', spell(head) + LAST_CHARACTER)
    .orderBy('identifier')
  const edge = await beginning.select('identifier').limit(1).offset(MAX_COMPARED_ENDS).executeTakeFirst()
  const rows = await (edge ? beginning.where('identifier', '<', edge.identifier) : beginning)
    .select('user_id as id')
    .where(sql`substr(identifier, length(identifier) - ${sql.lit(tail.length - 1)})`, '=', spell(tail))
    .where('type', 'in', ['WEB3_WALLET', 'SOLANA_WALLET'])
    .execute()
  return toMatches(rows, edge !== undefined)
}

/** Each query reads a bounded stretch of one index, however many users begin with "0x1". */
async function findByPrefix(db: Db, text: string): Promise<Matches> {
  const ofMethods = (prefix: string): Promise<{ id: number }[]> =>
    searchable(db)
      .where('identifier', '>=', prefix)
      .where('identifier', '<', prefix + LAST_CHARACTER)
      .orderBy('identifier')
      .limit(MAX_PREFIX_MATCHES + 1)
      .execute()
  const ofExternalIds = db
    .selectFrom('users')
    .select('id')
    .where('external_id', '>=', text)
    .where('external_id', '<', text + LAST_CHARACTER)
    .orderBy('external_id')
    .limit(MAX_PREFIX_MATCHES + 1)
    .execute()

  // Addresses are stored in lower case, and a provider's ids as they came.
  const found = await Promise.all([ofExternalIds, ...[...new Set([text.toLowerCase(), text])].map(ofMethods)])
  return toMatches(found.flat())
}

function toMatches(rows: { id: number }[], someUnread = false): Matches {
  return {
    ids: [...new Set(rows.slice(0, MAX_PREFIX_MATCHES).map(({ id }) => id))],
    truncated: someUnread || rows.length > MAX_PREFIX_MATCHES,
  }
}
