import { type Dialect, PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { AuthError } from '../../../shared/errors.js'
import type { PostgresSettings } from '../config/database.js'
import { databaseUnavailable, isLocked, isOutage, WriteConflict } from './errors.js'
import { cancelQuery } from './postgres-cancel.js'
import { prepareFrequent, type RunPrepared } from './postgres-prepare.js'
import { withTls } from './postgres-tls.js'

const CONNECT_TIMEOUT_MS = 4000
// Long enough for another's commit; `transact` sees to longer waits. One round trip, and it ends with the transaction.
const BEGIN_WITH_LOCK_TIMEOUT = "begin; set local lock_timeout = '25ms'"

// SQLSTATE: connection, resources, operator intervention, system, a read-only standby, a lock timeout.
const OUTAGE = /^(08|53|57|58|25006|55P03)/
// SQLSTATE: foreign key, unique, serialization failure, deadlock.
const CONFLICT = /^(23503|23505|40001|40P01)$/
const NUL_IN_TEXT = '22021'

/** Keeps no state on a pooler's connection (no lasting SET, no named statements), so transaction mode works. */
export function postgresDialect(settings: PostgresSettings, queryTimeoutMs: number | undefined): Dialect {
  const types = new pg.TypeOverrides()
  // Our 64-bit columns are times and chain ids, all below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const pool = new pg.Pool({
    ...withTls(settings.url),
    application_name: 'siwegate',
    max: settings.poolSize,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    types,
  })
  // A lost connection also fails its query, which is where it is reported. Unheard, these events end the process.
  const ignore = (): void => {}
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore))
  pool.on('connect', closeWithoutWaiting)

  const runPrepared = prepareFrequent()

  async function connect(): Promise<PostgresPoolClient> {
    try {
      return withOurErrors(await pool.connect(), runPrepared, queryTimeoutMs)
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
  timeoutMs: number | undefined,
): PostgresPoolClient {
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
      const text = timeoutMs && sql === 'begin' ? BEGIN_WITH_LOCK_TIMEOUT : sql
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

function translate(error: unknown): Error {
  if (!(error instanceof pg.DatabaseError) || OUTAGE.test(error.code ?? '')) return databaseUnavailable(error)
  if (error.code === NUL_IN_TEXT)
    return new AuthError('INVALID_INPUT', 'Text must not contain a NUL character.')
  return CONFLICT.test(error.code ?? '') ? new WriteConflict(error) : error
}
