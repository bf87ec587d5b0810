import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, openSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { type Api, apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { spawnServer } from '../support/process.js'
import { tempDirectory } from '../support/server.js'
import { freePort, waitFor } from '../support/wait.js'
import { signIn } from '../support/wallet.js'

const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
const FIFTEEN_REFUSALS = `mutation { ${Array.from({ length: 15 }, (_, index) => `r${index}: authenticateWithSiwe(message: "", signature: "") { success }`)} }`

const logMore = (api: Api) => api.gql(FIFTEEN_REFUSALS, {}, { headers: { 'x-request-id': 'x'.repeat(100) } })

test.skipIf(!existsSync('/dev/full')).each(['the log', 'both outputs'])(
  'with %s on a full disk, the server serves and stops',
  async (which) => {
    const PORT = String(await freePort())
    const full = openSync('/dev/full', 'w')
    const child = spawn(process.execPath, [BIN, 'serve'], {
      cwd: tempDirectory(),
      env: { PORT },
      stdio: ['ignore', full, which === 'the log' ? 'pipe' : full],
    })
    cleanUpLater(() => child.kill('SIGKILL'))
    const notices = child.stderr?.setEncoding('utf8').toArray()
    const api = apiAt(`http://localhost:${PORT}`)
    await waitFor(async () => (await fetch(`${api.url}/healthz`)).ok)
    for (const _ of [1, 2, 3]) expect(await signIn(api)).toMatchObject({ success: true })

    child.kill('SIGTERM')
    expect(await once(child, 'exit')).toEqual([0, null])
    if (notices) expect((await notices).join('')).toMatch(/^siwegate cannot write its log \(ENOSPC.*\n$/)
  },
)

async function startStalled() {
  const server = await spawnServer()
  server.child.stdout.pause()
  while (!server.output.stderr) await logMore(server)
  await logMore(server)
  expect(await signIn(server)).toMatchObject({ success: true })
  expect(server.output.stderr).toMatch(/^siwegate cannot write its log \(its reader has stalled.*\n$/)
  return server
}

test('behind a reader that has stalled, the server serves and stops', async () => {
  const { child } = await startStalled()
  child.kill('SIGTERM')
  expect(await once(child, 'exit')).toEqual([0, null])
  child.stdout.resume()
})

test('when the reader is back, the log says how many lines were lost, and goes on', async () => {
  const server = await startStalled()
  server.child.stdout.resume()
  await waitFor(() => server.output.stdout.includes('log_dropped'))
  await signIn(server)
  const { stdout } = await server.kill('SIGTERM')
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(lines.slice(-3)).toMatchObject([{ event: 'log_dropped' }, { event: 'sign_in' }, { event: 'stop' }])
  // Whole requests of refusals, and one sign-in.
  expect((lines.at(-3).lines + lines.filter(({ event }) => event === 'refusal').length) % 15).toBe(1)
})

test.each(['process.exit(1)', 'throw new Error("crash")'])(
  'the lines just before %s are written',
  (ending) => {
    const logger = new URL('../../dist/server/platform/observability/logger.js', import.meta.url)
    const program = `const logger = (await import('${logger}')).createLogger('info')
    setTimeout(() => { logger.info({}, 'last'); logger.error({}, 'words'); ${ending} })`
    const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      encoding: 'utf8',
    })
    expect([
      status,
      ...stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).msg),
    ]).toEqual([1, 'last', 'words'])
  },
)
