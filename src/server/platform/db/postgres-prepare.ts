import { hash } from 'node:crypto'
import type pg from 'pg'
import { describeError } from '../observability/logger.js'
import { COMPILED_ONCE } from './compile-once.js'

/** A plan that suited a small table must not outlive it for long. */
const RUNS_PER_PLAN = 100
// SQLSTATE: there is no such prepared statement, there is one already, or a migration has changed its columns.
const CANNOT_BE_KEPT = /^(26000|42P05|0A000)$/

type Run = (statement: pg.QueryConfig) => Promise<pg.QueryResult>

export type RunPrepared = (
  client: pg.PoolClient,
  statement: pg.QueryConfig,
  run: Run,
) => Promise<pg.QueryResult>

/**
 * Prepares the frequent statements on a busy connection, since planning is most of what PostgreSQL spends on them.
 * Never through a pooler, which may give each transaction another backend.
 */
export function prepareFrequent(): RunPrepared {
  const connections = new WeakMap<pg.PoolClient, { runs: number; direct?: boolean }>()
  const names = new Map<string, string>()
  let distrusted = false

  function nameOf(text: string): string {
    // Not a count, which could stand for another statement in another process.
    const name = names.get(text) ?? `siwegate_${hash('sha256', text, 'base64url')}`
    names.set(text, name)
    return name
  }

  return async (client, statement, run) => {
    if (distrusted || !statement.text.startsWith(COMPILED_ONCE)) return run(statement)
    const connection = connections.get(client) ?? { runs: 0 }
    connections.set(client, connection)
    if (++connection.runs % RUNS_PER_PLAN === 0) {
      connection.direct ??= await isDirect(client, run)
      if (connection.direct) await run({ text: 'discard plans' })
    }
    if (!connection.direct) return run(statement)
    try {
      return await run({ ...statement, name: nameOf(statement.text) })
    } catch (error) {
      if (!CANNOT_BE_KEPT.test(Object(error).code)) throw error
      distrusted = true
      throw new Error(`statements are no longer prepared, since one failed: ${describeError(error)}`)
    }
  }
}

/** A pooler greets its clients with a process id of its own making. */
async function isDirect(client: pg.PoolClient, run: Run): Promise<boolean> {
  const { rows } = await run({ text: 'select pg_backend_pid() as pid' })
  return rows[0]?.pid === Reflect.get(client, 'processID')
}
