import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cleanUpLater } from './clean-up.js'
import { tempDirectory } from './server.js'
import { waitFor } from './wait.js'

const TEMP_PATHS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
  (name) => `${name}_temp_path ${name};`,
)
const PATH = `${process.env.PATH}:/usr/sbin`

const PROXIES = {
  nginx: {
    example: 'nginx.conf',
    whole: (server: string) =>
      `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${TEMP_PATHS.join(' ')}\n${server}}`,
    args: (directory: string) => ['-p', directory, '-e', 'error.log', '-c', 'config'],
  },
  caddy: {
    example: 'Caddyfile',
    whole: (file: string) => file,
    args: () => ['run', '--adapter', 'caddyfile', '--config', 'config'],
  },
}

export const proxies = Object.keys(PROXIES)

export const hasProxy = (name: string) => !spawnSync(name, ['-h'], { env: { PATH } }).error

/** Runs the example in examples/proxy as it is, but for its three ports. */
export async function startProxy(name: string, ports: { 8080: number; 3000: number; 4000: number }) {
  const { example, whole, args } = PROXIES[name]
  const directory = tempDirectory()
  chmodSync(directory, 0o777)
  const text = readFileSync(new URL(`../../examples/proxy/${example}`, import.meta.url), 'utf8')
  writeFileSync(
    join(directory, 'config'),
    whole(text.replace(/:(8080|3000|4000)\b/g, (_, port) => `:${ports[port]}`)),
  )

  const child = spawn(name, args(directory), {
    cwd: directory,
    env: { PATH, HOME: directory },
    stdio: 'ignore',
  })
  cleanUpLater(() => child.exitCode === null && child.kill('SIGKILL') && once(child, 'exit'))
  await waitFor(() => fetch(`http://localhost:${ports[8080]}/siwegate/healthz`))
}
