import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { apiAt } from './api.js'
import { cleanUpLater } from './clean-up.js'
import { type CommandOptions, withJson } from './cli.js'
import { type DatabaseKind, newDatabase, tempDirectory } from './server.js'
import { freePort, waitFor } from './wait.js'

const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

/** The built command, with no settings but those given. */
export function spawnCli(args: string[], { env, directory = tempDirectory(), input }: CommandOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd: directory, env: { ...env } })
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output.stdout += text
  })
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text
  })
  // A command may end without reading its input.
  child.stdin.on('error', () => {}).end(input)
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }))
  const kill = (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal)
    return exited
  }
  cleanUpLater(kill)
  return { child, output, exited, kill, directory }
}

export const runProcess = (args: string[], options?: CommandOptions) => spawnCli(args, options).exited
export const runProcessJson = withJson(runProcess)

/** `siwegate serve` as a real process. Its `env` and `directory` start it again. */
export async function spawnServer(options: CommandOptions = {}) {
  const env = { PORT: String(await freePort()), RATE_LIMIT: 'off', ...options.env }
  const cli = spawnCli(['serve'], { ...options, env })
  const started = () => cli.output.stdout.includes('"event":"start"')
  await waitFor(() => started() || cli.child.exitCode !== null)
  if (!started()) throw new Error(`siwegate serve ended: ${(await cli.exited).stderr}`)
  return { ...cli, ...apiAt(`http://localhost:${env.PORT}`), env }
}

export const ENCRYPTION_KEY = 'an encryption key that only tests use'

/** The settings that all processes of one deployment share. Messages must name `DOMAIN`. */
export function newDeployment(kind: DatabaseKind): Record<string, string> {
  return { ...newDatabase(kind), SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY, BASE_URL: `http://${DOMAIN}` }
}

/** The public address in front of the replicas. Nothing connects to it. */
export const DOMAIN = 'localhost:8443'
