import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cleanUpLater } from './clean-up.js'
import { unprivileged } from './postgres.js'
import { tempDirectory } from './server.js'
import { freePort, waitFor } from './wait.js'

const APACHE = '/usr/sbin/apache2'
const MODULES = '/usr/lib/apache2/modules'

/** Debian's apache2-bin and libapache2-mod-oauth2. */
export const hasApacheOAuth2 = existsSync(APACHE) && existsSync(join(MODULES, 'mod_oauth2.so'))

/** Apache, serving one file to whoever passes `rules`. Returns the file's URL. */
export async function startApache(rules: string[]) {
  const [port, directory] = [await freePort(), tempDirectory()]
  chmodSync(directory, 0o777)
  const modules = ['mpm_event', 'authn_core', 'authz_core', 'authz_user', 'oauth2']
  const config = [
    ...modules.map((name) => `LoadModule ${name}_module ${MODULES}/mod_${name}.so`),
    'ServerName localhost',
    `Listen 127.0.0.1:${port}`,
    'PidFile apache.pid',
    'ErrorLog error.log',
    `DocumentRoot ${directory}`,
    '<Location />',
    ...rules,
    '</Location>',
  ]
  writeFileSync(join(directory, 'apache.conf'), `${config.join('\n')}\n`, { mode: 0o644 })
  writeFileSync(join(directory, 'members.txt'), 'Members only', { mode: 0o644 })

  const child = spawn(APACHE, ['-X', '-d', directory, '-f', 'apache.conf'], {
    ...unprivileged,
    stdio: 'ignore',
  })
  cleanUpLater(() => child.kill('SIGKILL') && once(child, 'exit'))
  const url = `http://127.0.0.1:${port}/members.txt`
  await waitFor(() => fetch(url))
  return url
}
