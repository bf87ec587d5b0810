import assert from 'node:assert/strict'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { createAuthServer } from '../src/server/index.js'
import { loadSettings } from '../src/server/load-settings.js'
import { withDatabase } from '../src/server/platform/db/open.js'
import { seedHistory } from './admin-seed.js'
import { APP_ORIGIN, SECRET } from './contender.js'
import { number, printTable, progress } from './report.js'
import { DIALECTS, type Dialect, type Workspace } from './workspace.js'

const USERS = 1_000_000
const ROUNDS = 5
const CHART = '{ newUsers(days: 90) { date total methods { type count } } }'

const page = (args: string): string =>
  `{ users(first: 20, newestFirst: true, ${args}) { users { id externalId authMethods { identifier } } next } }`

/** With how many times each is asked. Only the first chart is cold. */
const QUERIES: [name: string, query: string, rounds: number][] = [
  ['Search for an email address', page('search: "User500000@example.com"'), ROUNDS],
  ['Search for the beginning `0x1`', page('search: "0x1", orPrefix: true'), ROUNDS],
  ['Search for a shortened address, `0x98…24`', page('search: "0x98…24"'), ROUNDS],
  ['A page from the middle', page('after: "500000"'), ROUNDS],
  ['A page of the disabled', page('onlyDisabled: true'), ROUNDS],
  ['Totals', '{ totals { users disabledUsers sessions } }', ROUNDS],
  ['The chart, at first', CHART, 1],
  ['The chart, again', CHART, ROUNDS],
]

/** The server runs in this process, so that its longest pause can be read. */
export async function admin(workspace: Workspace): Promise<void> {
  const columns: string[][][] = []
  for (const dialect of DIALECTS) columns.push(await measure(workspace, dialect))
  printTable(
    ['', ...DIALECTS.flatMap((dialect) => [`${dialect} ms`, 'Server CPU ms', 'Longest pause ms'])],
    QUERIES.map(([name], row) => [name, ...columns.flatMap((column) => column[row] ?? [])]),
  )
}

async function measure({ directory, newDatabase }: Workspace, dialect: Dialect): Promise<string[][]> {
  progress(`admin: ${number(USERS)} users on ${dialect}`)
  const database = newDatabase(dialect)
  const env = { ...database, ADMIN_API_KEY: SECRET, LOG_LEVEL: 'silent' }
  const auth = await createAuthServer({ directory, env })
  const settings = await loadSettings({ directory, env })
  await withDatabase(settings.database, (db) => seedHistory(db, USERS, database.DATABASE_SCHEMA))

  async function ask(query: string): Promise<{ ms: number; cpuMs: number; pauseMs: number }> {
    const headers = { authorization: `Bearer ${SECRET}`, 'content-type': 'application/json' }
    const request = new Request(`${APP_ORIGIN}/admin/graphql`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ query }),
    })
    const pauses = monitorEventLoopDelay({ resolution: 1 })
    pauses.enable()
    // The monitor sees a pause only between two of its ticks.
    await sleep(5)
    const [startedAt, cpuBefore] = [performance.now(), process.cpuUsage()]
    const { data, errors } = await (await auth.fetch(request)).json()
    const [ms, { user, system }] = [performance.now() - startedAt, process.cpuUsage(cpuBefore)]
    await sleep(5)
    pauses.disable()
    assert.equal(errors, undefined)
    assert.ok(data.users?.users.length || data.newUsers?.[0].total || data.totals?.sessions === USERS)
    return { ms, cpuMs: (user + system) / 1000, pauseMs: pauses.max / 1e6 }
  }

  const rows: string[][] = []
  for (const [, query, rounds] of QUERIES) {
    const results: Awaited<ReturnType<typeof ask>>[] = []
    for (let round = 0; round < rounds; round++) results.push(await ask(query))
    const median = (name: 'ms' | 'cpuMs' | 'pauseMs'): string =>
      number(results.map((result) => result[name]).sort((a, b) => a - b)[rounds >> 1] as number)
    rows.push([median('ms'), median('cpuMs'), median('pauseMs')])
  }
  await auth.close()
  return rows
}
