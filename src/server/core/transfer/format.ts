import { parseObject } from '../../../shared/json-object.js'
import { AUTH_METHOD_TYPES } from '../../../shared/method-types.js'
import { MAX_USER_ID } from '../users/reference.js'

// An export is JSON lines: a header, one record for each row, and an end line that counts the records.
// Every later release must import this version, so its fields are listed here and not taken from the tables.

export const FORMAT = 'siwegate-export'
export const FORMAT_VERSION = 5

export interface Header {
  format: typeof FORMAT
  version: number
  exportedAt: string
  /** The highest id ever given, deleted users included. */
  lastUserId: number
  /** How many users follow. */
  users: number
}

export type Row = Record<string, unknown>

export interface Field {
  expected: string
  accepts(value: unknown): boolean
  /** The format version that added it. In an earlier export it is absent, and is stored as null. */
  since?: number
}

export interface RecordKind {
  /** The line's `record`. */
  name: string
  /** Its name in the totals. */
  total: keyof Totals
  table: string
  key: string[]
  fields: Record<string, Field>
  /** What it has to follow in the file. */
  parent?: string
  /** False for what --accounts-only leaves out. */
  account: boolean
}

export type Totals = Record<'signingKeys' | 'users' | 'methods' | 'chains' | 'sessions', number>

/** Called after each batch of records. `allUsers` is how many the whole export has. */
export type Progress = (totals: Totals, allUsers: number) => void

export function noRecords(): Totals {
  return { signingKeys: 0, users: 0, methods: 0, chains: 0, sessions: 0 }
}

export function integer(min: number, max: number): Field {
  return {
    expected: `a whole number from ${min} to ${max}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
  }
}

function matching(pattern: RegExp, expected: string): Field {
  return { expected, accepts: (value) => typeof value === 'string' && pattern.test(value) }
}

function orNull({ expected, accepts }: Field): Field {
  return { expected: `${expected}, or null`, accepts: (value) => value === null || accepts(value) }
}

function addedIn(version: number, field: Field): Field {
  return { ...orNull(field), since: version }
}

const userId = integer(1, MAX_USER_ID)
const chainId = integer(1, Number.MAX_SAFE_INTEGER)
const time: Field = {
  expected: 'a time in milliseconds since 1970, not in seconds',
  // Ten digits are this century in seconds, and early 1970 in milliseconds.
  accepts: (value) => integer(0, 8.64e15).accepts(value) && String(value).length !== 10,
}
// PostgreSQL stores no NUL, and indexes no long key.
const key = matching(/^[^\0\p{Surrogate}]{1,600}$/u, 'text of 1 to 600 characters')
// A passkey's id can be longer, but is ASCII.
const identifier = matching(/^(?:[^\0\p{Surrogate}]{1,600}|[\w-]{1,1364})$/u, key.expected)
const text = matching(/^[^\0\p{Surrogate}]*$/u, 'text')
const methodType: Field = {
  expected: 'a sign-in method, such as WEB3_WALLET',
  accepts: (value) => AUTH_METHOD_TYPES.some((type) => type === value),
}
const json: Field = {
  expected: 'JSON text',
  accepts: (value) => text.accepts(value) && parseObject(value as string) !== undefined,
}

/** The kinds of record as an export of that format version has them. */
export function recordKindsOf(version: number): RecordKind[] {
  return RECORD_KINDS.map((kind) => {
    const fields = Object.entries(kind.fields).filter(([, { since = 1 }]) => since <= version)
    return { ...kind, fields: Object.fromEntries(fields) }
  })
}

/** In the order of the file. Keys come first, so that a wrong encryption key shows before a long import. */
export const RECORD_KINDS: readonly RecordKind[] = [
  {
    name: 'signing_key',
    total: 'signingKeys',
    table: 'signing_keys',
    key: ['id'],
    fields: {
      id: key,
      public_jwk: json,
      sealed_private_jwk: text,
      created_at: time,
      signs_from: addedIn(2, time),
    },
    account: false,
  },
  {
    name: 'user',
    total: 'users',
    table: 'users',
    key: ['id'],
    fields: {
      id: userId,
      created_at: time,
      updated_at: time,
      disabled_at: orNull(time),
      external_id: addedIn(3, key),
    },
    account: true,
  },
  {
    name: 'method',
    total: 'methods',
    table: 'user_auth',
    key: ['id'],
    fields: {
      id: key,
      user_id: userId,
      type: methodType,
      identifier,
      namespace: orNull(text),
      label: orNull(text),
      has_key: integer(0, 1),
      created_at: time,
      claimed_at: addedIn(4, time),
      held_at: addedIn(4, time),
      credential: addedIn(5, json),
    },
    parent: 'user',
    account: true,
  },
  {
    name: 'chain',
    total: 'chains',
    table: 'wallet_chains',
    key: ['auth_id', 'chain_id'],
    fields: { auth_id: key, chain_id: chainId },
    parent: 'method',
    account: true,
  },
  {
    name: 'session',
    total: 'sessions',
    table: 'sessions',
    key: ['id'],
    fields: {
      id: key,
      user_id: userId,
      auth_id: key,
      auth_method: methodType,
      wallet: orNull(text),
      chain_id: orNull(chainId),
      contract_proof: orNull(json),
      user_agent: orNull(text),
      created_at: time,
      expires_at: time,
      token_expires_at: time,
      refresh_hash: addedIn(2, key),
      named_wallet_id: addedIn(2, key),
    },
    parent: 'method',
    account: false,
  },
]
