import type { AuthClientOptions } from '../graphql-request.js'
import type { AuthStorage } from '../storage.js'
import type { CookieJar, createCookieJar } from './cookie-jar.js'
import { ANY_SESSION, readEnding, writeEnding } from './ending.js'
import { idOf } from './handle.js'

export type LoadCookieLayer = () => Promise<{ createCookieJar: typeof createCookieJar }>
export type LoadCookieJar = () => Promise<CookieJar>

/** Callers share one promise, and so keep their order. After a failure, the next one tries again. */
export function jarOnDemand(
  options: AuthClientOptions,
  storage: AuthStorage,
  load: LoadCookieLayer,
): LoadCookieJar {
  let loading: Promise<CookieJar> | undefined
  return () => {
    loading ??= load().then(
      ({ createCookieJar }) => createCookieJar(options, storage),
      (error: unknown) => {
        loading = undefined
        throw error
      },
    )
    return loading
  }
}

/** Ends a session now or, failing that, as soon as the server can be reached. Resolves after one try. */
export function endCookieSession(storage: AuthStorage, jar: LoadCookieJar, handle: string): Promise<void> {
  writeEnding(storage, [...readEnding(storage), idOf(handle) ?? ANY_SESSION])
  // If the code does not load, the next visit ends the session.
  return jar().then(
    ({ endNow }) => endNow(),
    () => undefined,
  )
}
