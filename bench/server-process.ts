import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

const MS_PER_CLOCK_TICK = 10

export interface ServerProcess {
  /** By `performance.now()`. */
  spawnedAt: number
  /** From the spawn to the first 200. */
  readyMs: number
  cpuMs(): number
  residentMb(): number
  peakMb(): number
  stop(): Promise<void>
}

interface Launch {
  args: string[]
  env: Record<string, string>
  directory: string
  readyUrl: string
}

/** Runs Node with its default flags, logging to a file. The readings come from Linux's /proc. */
export async function launch({ args, env, directory, readyUrl }: Launch): Promise<ServerProcess> {
  const logFile = join(directory, 'server.log')
  const log = openSync(logFile, 'a')
  const isReady = (): Promise<boolean> =>
    fetch(readyUrl).then(
      (response) => response.ok,
      () => false,
    )
  if (await isReady()) throw new Error(`Another server is at ${readyUrl}`)

  const startedAt = performance.now()
  const child = spawn(process.execPath, args, { cwd: directory, env, stdio: ['ignore', log, log] })
  const exited = once(child, 'exit')
  process.once('exit', () => child.kill('SIGKILL')).setMaxListeners(0)
  while (!(await isReady())) {
    if (child.exitCode !== null) throw new Error(`The server ended:\n${readFileSync(logFile, 'utf8')}`)
    await sleep(10)
  }

  const readProc = (name: string): string => readFileSync(`/proc/${child.pid}/${name}`, 'utf8')
  const megabytes = (field: string): number =>
    (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readProc('status'))?.[1]) * 1024) / 1e6
  return {
    spawnedAt: startedAt,
    readyMs: performance.now() - startedAt,
    cpuMs() {
      const [user, system] = readProc('stat').split(') ')[1]?.split(' ').slice(11, 13) ?? []
      return (Number(user) + Number(system)) * MS_PER_CLOCK_TICK
    },
    residentMb: () => megabytes('VmRSS'),
    peakMb: () => megabytes('VmHWM'),
    async stop() {
      child.kill()
      await exited
    },
  }
}
