import { type Dialect, PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { AuthError } from '../../../shared/errors.js'
import { hasPassed } from '../background/job.js'
import type { PostgresSettings } from '../config/database.js'
import { databaseUnavailable, isLocked, isOutage, WriteConflict } from './errors.js'
import { cancelQuery } from './postgres-cancel.js'
import { prepareFrequent, type RunPrepared } from './postgres-prepare.js'
import { withTls } from './postgres-tls.js'

const CONNECT_TIMEOUT_MS = 4000
const IDLE_CONNECTION_MS = 10_000
// Long enough for another's commit; `transact` sees to longer waits.
const LOCK_TIMEOUT = "set local lock_timeout = '25ms'"
// Shorter than `transact` waits, so that whoever meets a frozen process's lock outlasts it.
const IDLE_TIMEOUT = "set local idle_in_transaction_session_timeout = '4s'"

// SQLSTATE: connection, resources, operator intervention, system, a read-only standby, and those two timeouts.
const OUTAGE = /^(08|53|57|58|25006|55P03|25P03)/
// SQLSTATE: foreign key, unique, serialization failure, deadlock.
const CONFLICT = /^(23503|23505|40001|40P01)$/
const NUL_IN_TEXT = '22021'

export interface PostgresLimits {
  /** Without it a query may take any time, as a migration or an import does. */
  queryTimeoutMs?: number
  /** Has PostgreSQL end a transaction that is left waiting. Not for a command, which may wait for its input. */
  mayFreeze?: boolean
}

/** Keeps no state on a pooler's connection (no lasting SET, no named statements), so transaction mode works. */
export function postgresDialect(settings: PostgresSettings, limits: PostgresLimits): Dialect {
  const types = new pg.TypeOverrides()
  // Our 64-bit columns are times and chain ids, all below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const pool = new pg.Pool({
    ...withTls(settings.url),
    application_name: 'siwegate',
    max: settings.poolSize,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: IDLE_CONNECTION_MS,
    keepAlive: true,
    types,
  })
  // A lost connection also fails its query, which is where it is reported. Unheard, these events end the process.
  const ignore = (): void => {}
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore))
  pool.on('connect', closeWithoutWaiting)

  const releasedAt = new WeakMap<pg.PoolClient, number>()
  pool.on('release', (_error, client) => releasedAt.set(client, Date.now()))

  /** The pool's own timer may have stood still during a freeze, while the network forgot the connection. */
  async function takeFresh(): Promise<pg.PoolClient> {
    const client = await pool.connect()
    if (!hasPassed(IDLE_CONNECTION_MS, releasedAt.get(client) ?? Date.now())) return client
    client.release(true)
    return takeFresh()
  }

  const runPrepared = prepareFrequent()

  async function connect(): Promise<PostgresPoolClient> {
    try {
      return withOurErrors(await takeFresh(), runPrepared, limits)
    } catch (error) {
      throw databaseUnavailable(error)
    }
  }
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } })
}

/** After its goodbye pg waits for the server to hang up. One that hangs never does, and the process could not end. */
function closeWithoutWaiting(client: pg.PoolClient): void {
  const { stream } = (client as pg.PoolClient & pg.Client).connection
  stream.once('finish', () => stream.destroy())
}

function withOurErrors(
  client: pg.PoolClient,
  runPrepared: RunPrepared,
  limits: PostgresLimits,
): PostgresPoolClient {
  const timeoutMs = limits.queryTimeoutMs
  let outage: AuthError | undefined
  let cancelling: Promise<void> | undefined

  function run(statement: pg.QueryConfig): Promise<pg.QueryResult> {
    if (!timeoutMs) return client.query(statement)
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(new Error(`a query got no answer in ${timeoutMs} ms`))
        cancelling = cancelQuery(client as pg.PoolClient & pg.Client).catch(() => {})
      }, timeoutMs)
      client.query(statement, (error, result) => {
        clearTimeout(timer)
        if (error) reject(error)
        else resolve(result)
      })
    })
  }

  async function query(sql: string, parameters: unknown[]): Promise<pg.QueryResult> {
    // A rollback on a dead connection would wait for the timeout a second time.
    if (outage) throw outage
    try {
      const text = sql === 'begin' ? beginWithin(limits) : sql
      return await runPrepared(client, { text, values: parameters }, run)
    } catch (error) {
      const translated = translate(error)
      if (isOutage(translated) && !isLocked(translated)) outage = translated
      throw translated
    }
  }

  function release(): void {
    // It keeps its place in the pool until its query has ended, so that the pool's size holds on the server.
    if (cancelling) void cancelling.then(() => client.release(outage))
    else client.release(outage)
  }
  // The cast drops the overload for cursors, which are not used.
  return { query, release } as unknown as PostgresPoolClient
}

/** One round trip. The settings end with the transaction, so they never stay on a pooler's connection. */
function beginWithin({ queryTimeoutMs, mayFreeze }: PostgresLimits): string {
  return ['begin', queryTimeoutMs && LOCK_TIMEOUT, mayFreeze && IDLE_TIMEOUT].filter(Boolean).join('; ')
}

function translate(error: unknown): Error {
  if (!(error instanceof pg.DatabaseError) || OUTAGE.test(error.code ?? '')) return databaseUnavailable(error)
  if (error.code === NUL_IN_TEXT)
    return new AuthError('INVALID_INPUT', 'Text must not contain a NUL character.')
  return CONFLICT.test(error.code ?? '') ? new WriteConflict(error) : error
}
