import { AsyncLocalStorage } from 'node:async_hooks'
import type { AuthServer, AuthServerOptions } from '../server/create-auth-server.js'

/** For the requests that a replaced server is still answering. */
const RETIRE_MS = 5000

type Servers = Map<string, Promise<AuthServer>>

// Next.js loads an app's module once for its pages, once for its routes, and in development again after an edit.
const SERVERS = Symbol.for('siwegate.next')
const shared = globalThis as { [SERVERS]?: Servers }

/**
 * The same for each load of one module. Functions count by their names, since each bundle has its own copies.
 * A route that has hooks must never be given the server of a page that has none.
 */
function keyOf(options: AuthServerOptions): string {
  const { settings, env, basePath, directory, hooks = {} } = options
  return JSON.stringify([
    Object.keys(options),
    Object.keys(hooks),
    settings,
    env?.BASE_URL,
    basePath,
    directory,
  ])
}

/** One that is still in use starts again at its next request. */
function retireAll(servers: Servers): void {
  for (const server of servers.values())
    setTimeout(() => server.then((old) => old.close()).catch(() => {}), RETIRE_MS).unref()
  servers.clear()
}

/** Gives a function that starts the process's one server for these options, or finds it. */
export function shareServer(options: AuthServerOptions): () => Promise<AuthServer> {
  shared[SERVERS] ??= new Map()
  const servers = shared[SERVERS]
  const key = keyOf(options)
  // The server's timers would otherwise keep the context of the first render for good.
  const outsideRequests = AsyncLocalStorage.snapshot()
  let mayBeEdited = process.env.NODE_ENV === 'development'

  async function start(): Promise<AuthServer> {
    try {
      return await (await import('./start-server.js')).startServer(options)
    } catch (error) {
      console.error(`siwegate could not start. ${(error as Error).message}`)
      throw error
    }
  }

  return () => {
    if (mayBeEdited) retireAll(servers)
    mayBeEdited = false
    const running = servers.get(key)
    if (running) return running

    const starting = outsideRequests(start)
    servers.set(key, starting)
    // The next request tries again, in case the database was only down for a moment.
    starting.catch(() => servers.get(key) === starting && servers.delete(key))
    return starting
  }
}
