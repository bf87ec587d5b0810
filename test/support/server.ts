import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inject } from 'vitest'
import { type AuthServer, type AuthServerOptions, createAuthServer } from '../../src/server/index.js'
import { loadSettings } from '../../src/server/load-settings.js'
import { withDatabase } from '../../src/server/platform/db/open.js'
import type { Db } from '../../src/server/platform/db/tables.js'
import { apiAt } from './api.js'
import { cleanUpLater } from './clean-up.js'

export const databases = ['sqlite', 'postgres'] as const
export type DatabaseKind = (typeof databases)[number]

export function tempDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'siwegate-test-'))
  cleanUpLater(() => rmSync(directory, { recursive: true, force: true }))
  return directory
}

/** The settings for an empty database. Servers that are given the same ones share it. */
export function newDatabase(kind: DatabaseKind): Record<string, string> {
  if (kind === 'sqlite') return { DATABASE_URL: `sqlite:${join(tempDirectory(), 'auth.db')}` }
  const DATABASE_URL = inject('postgresUrl')
  // Without a URL the test would pass on SQLite.
  if (!DATABASE_URL) throw new Error('Unit tests have no PostgreSQL: move this one to test/integration.')
  return { DATABASE_URL, DATABASE_SCHEMA: `test_${randomUUID().replaceAll('-', '')}` }
}

/** Direct access to the database that these settings name. */
export async function inDatabase<T>(
  settings: Record<string, string>,
  use: (db: Db) => Promise<T>,
  directory = tempDirectory(),
) {
  return withDatabase((await loadSettings({ settings, env: {}, directory })).database, use)
}

/** A clock that a test can move. */
export function movableClock() {
  let offset = 0
  return Object.assign(() => Date.now() + offset, {
    advance(seconds: number) {
      offset += seconds * 1000
    },
  })
}

interface StartOptions extends Omit<AuthServerOptions, 'settings'> {
  database?: DatabaseKind
  settings?: Record<string, string>
  port?: number
}

/** The real server in this process, on a loopback port. It stops with the test file at the latest. */
export async function startServer({ database = 'sqlite', port = 0, ...options }: StartOptions = {}) {
  // The port is taken first, because the settings name it. A request that comes early waits for the start.
  let started: (auth: AuthServer) => void = () => {}
  const starting = new Promise<AuthServer>((resolve) => {
    started = resolve
  })
  const server = createServer(async (request, response) => (await starting).handler(request, response))
  server.listen(port, '127.0.0.1')
  await once(server, 'listening')
  port = (server.address() as AddressInfo).port
  const directory = options.directory ?? tempDirectory()
  const settings = {
    PORT: String(port),
    RATE_LIMIT: 'off',
    ...(database === 'postgres' && newDatabase(database)),
    ...options.settings,
  }
  const logs: Record<string, unknown>[] = []
  const log = (level: string) => (fields: object, msg: string) => void logs.push({ level, ...fields, msg })
  const logger = { debug: log('debug'), info: log('info'), warn: log('warn'), error: log('error') }

  const auth = await createAuthServer({ env: {}, logger, ...options, directory, settings }).catch((error) => {
    server.close()
    throw error
  })
  started(auth)

  async function stop() {
    server.close()
    server.closeAllConnections()
    await auth.close()
  }
  cleanUpLater(stop)

  const db = <T>(use: (db: Db) => Promise<T>) => inDatabase(settings, use, directory)
  return { ...apiAt(`http://localhost:${port}`), port, directory, settings, auth, logs, db, stop }
}

export type TestServer = Awaited<ReturnType<typeof startServer>>
