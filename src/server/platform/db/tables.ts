import type { Generated, Kysely } from 'kysely'
import type { AuthMethodType } from '../../../shared/method-types.js'

export type Purpose = 'SIGN_IN' | 'LINK'

// Every `_at` column holds milliseconds since 1970.

interface UsersTable {
  id: Generated<number>
  created_at: number
  updated_at: number
  disabled_at: number | null
  /** The user's id in the system that they were imported from. */
  external_id: string | null
}

export interface UserAuthTable {
  id: string
  user_id: number
  type: AuthMethodType
  /** A lower-case Ethereum address, a Solana address, a folded email address, the provider's id or a passkey's. */
  identifier: string
  /** The CAIP-2 namespace of a wallet: `eip155` or `solana`. */
  namespace: string | null
  label: string | null
  /** 1 for a wallet whose own key has signed, and which therefore has one owner on every chain. */
  has_key: 0 | 1
  created_at: number
  /**
   * For a wallet that a contract has signed for before its key did: what joined the account from this time on may be
   * a stranger's. It is 0 unless the wallet was imported, since the whole account may then be.
   */
  claimed_at: number | null
  /** When it was put on hold, by the key of such a wallet. It then counts as unlinked, but makes no new account. */
  held_at: number | null
  /** What the method needs to check a proof, such as a passkey's public key. JSON, and no secret. */
  credential: string | null
}

/** The chains on which a contract's signature counts for a wallet. */
interface WalletChainsTable {
  auth_id: string
  chain_id: number
}

/** Anything that is good for one use. */
export interface NoncesTable {
  id: string
  /** Chosen by the method that issued it, such as `siwe`. */
  kind: string
  purpose: Purpose
  /** The user that a LINK nonce is tied to. */
  user_id: number | null
  origin: string | null
  /** The identifier that it was issued for, as in `user_auth`. */
  subject: string | null
  chain_id: number | null
  /** Belongs to the method that issued it. */
  payload: string | null
  attempts: number
  expires_at: number
}

export interface SessionsTable {
  id: string
  user_id: number
  auth_id: string
  auth_method: AuthMethodType
  /** The Ethereum wallet that signed in, and its chain. */
  wallet: string | null
  chain_id: number | null
  /** What a contract wallet signed, as JSON, so that a refresh can ask the contract again. */
  contract_proof: string | null
  user_agent: string | null
  created_at: number
  /** The maximum age. */
  expires_at: number
  /** After this nothing can use or refresh it: when its newest token expires, or for a cookie session its maximum age. */
  token_expires_at: number
  /** For a cookie session: the SHA-256 of the secret in its refresh cookie. */
  refresh_hash: string | null
  /** The methods whose wallets its newest token names, other than the one that signed in, with a space between. */
  named_wallet_id: string | null
}

export interface SigningKeysTable {
  id: string
  public_jwk: string
  sealed_private_jwk: string
  created_at: number
  /** Null for the usual wait after `created_at`. */
  signs_from: number | null
}

/** Counters that guard an account, shared by all replicas. */
interface CountersTable {
  id: string
  count: number
  expires_at: number
}

/** WEBHOOK_URL, or an embedding app's `onEvent`. */
export type ListenerName = 'webhook' | 'function'

/** Who is told of account events. While it is empty, none is stored. */
interface ListenersTable {
  name: ListenerName
  max_backlog: number
  /** How many events were ever dropped from a full backlog, and when the last was. */
  dropped: number
  dropped_at: number | null
}

export type DeliveryState = 'pending' | 'delivered' | 'failed'

/** One account event on its way to one listener. Attempts are timed by the database's clock. */
export interface DeliveriesTable {
  id: Generated<number>
  listener: ListenerName
  event_id: string
  type: string
  user_id: number
  /** The event's `data` as JSON, but for its method's identifier, which is kept apart to be erased with the user. */
  data: string
  identifier: string | null
  created_at: number
  state: DeliveryState
  attempts: number
  /** 1 from the start of an attempt until its result is stored. `next_attempt_at` is then the end of the lease. */
  leased: 0 | 1
  /** Null unless it is pending. */
  next_attempt_at: number | null
  last_attempt_at: number | null
  last_result: string | null
}

/** A command's change, until a server has written it to its log. */
interface CommandLogTable {
  id: string
  /** JSON. */
  fields: string
}

interface MigrationsTable {
  version: number
  applied_at: number
}

export interface Tables {
  users: UsersTable
  user_auth: UserAuthTable
  wallet_chains: WalletChainsTable
  nonces: NoncesTable
  sessions: SessionsTable
  signing_keys: SigningKeysTable
  counters: CountersTable
  listeners: ListenersTable
  deliveries: DeliveriesTable
  command_log: CommandLogTable
  siwegate_migrations: MigrationsTable
}

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>
