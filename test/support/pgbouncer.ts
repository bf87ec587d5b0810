import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { cleanUpLater } from './clean-up.js'
import { queryPostgres, unprivileged } from './postgres.js'
import { tempDirectory } from './server.js'
import { freePort, waitFor } from './wait.js'

/** Undefined where it is not installed. */
export const pgbouncerPath = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find((path) => existsSync(path))

/** PgBouncer in transaction mode, in front of the PostgreSQL at `url`. Returns the URL to use instead. */
export async function startPgBouncer(url: string) {
  const target = new URL(url)
  const port = await freePort()
  const directory = tempDirectory()
  chmodSync(directory, 0o755)
  const config = join(directory, 'pgbouncer.ini')
  const lines = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${target.port} user=postgres`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'default_pool_size = 2',
    // Wipes a connection after every transaction, so that relying on its state fails always and not by chance.
    'server_reset_query_always = 1',
  ]
  writeFileSync(config, `${lines.join('\n')}\n`)
  chmodSync(config, 0o644)

  const child = spawn(pgbouncerPath as string, [config], { ...unprivileged, cwd: directory, stdio: 'ignore' })
  cleanUpLater(() => child.kill('SIGKILL') && once(child, 'exit'))
  const pooledUrl = url.replace(`:${target.port}`, `:${port}`)
  await waitFor(() => queryPostgres(pooledUrl, 'select 1'))
  return pooledUrl
}
