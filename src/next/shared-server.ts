import { AsyncLocalStorage } from 'node:async_hooks'
import type { AuthServer, AuthServerOptions } from '../server/create-auth-server.js'

/** For the requests that a replaced server is still answering. */
const RETIRE_MS = 5000

// Next.js loads an app's module once for its pages, once for its routes, and in development again after an edit.
const SERVERS = Symbol.for('siwegate.next')
const shared = globalThis as { [SERVERS]?: Map<string, Promise<AuthServer>> }

/** Gives a function that starts the process's one server for this address, or finds it. */
export function shareServer(options: AuthServerOptions): () => Promise<AuthServer> {
  shared[SERVERS] ??= new Map()
  const servers = shared[SERVERS]
  const { settings, env, basePath, directory } = options
  const key = JSON.stringify([settings?.BASE_URL, env?.BASE_URL, basePath, directory])
  // The server's timers would otherwise keep the context of the first render for good.
  const outsideRequests = AsyncLocalStorage.snapshot()
  let mayBeEdited = process.env.NODE_ENV === 'development'

  async function start(): Promise<AuthServer> {
    return (await import('./start-server.js')).startServer(options)
  }

  return () => {
    const running = servers.get(key)
    if (running && !mayBeEdited) return running
    mayBeEdited = false
    if (running) setTimeout(() => running.then((old) => old.close()).catch(() => {}), RETIRE_MS).unref()

    const starting = outsideRequests(start)
    servers.set(key, starting)
    // The next request tries again, in case the database was only down for a moment.
    starting.catch(() => servers.get(key) === starting && servers.delete(key))
    return starting
  }
}
