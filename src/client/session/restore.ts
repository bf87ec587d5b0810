import { endsSession, toClientError } from '../api/errors.js'
import { retry } from '../api/retry.js'
import type { Stop } from '../host/host.js'
import type { Ground } from '../state/store.js'
import { beginRestoring, type SessionMode } from './session-mode.js'

/** Finds the session that this browser has, at each start. Gives the function that starts over from what is saved. */
export function createRestorer(ground: Ground, mode: SessionMode): () => void {
  const { host, storage, store, whileRunning } = ground
  let stopAsking: Stop | undefined

  /** Asks about the token that is held now. It goes on through an outage, which it reports, until the token changes. */
  function keepAsking(): void {
    const { token } = store.state
    const ask = (): Promise<void> =>
      mode.verify(token).catch(async (error: unknown) => {
        if (token && endsSession(error)) await mode.drop(token)
        else if (token) store.dispatch({ type: 'RESTORE_FAILED', token, error: toClientError(error) })
        throw error
      })
    stopAsking?.()
    stopAsking = retry(host, ask, () => store.state.token === token)
  }

  function restore(): void {
    // The start is waiting for the storage too, and restores then.
    if (storage.loading()) return
    beginRestoring(ground, mode.saved())
    keepAsking()
  }

  whileRunning(() => {
    const { status, token, session } = store.state
    // A stop may have cut the retries short, and left a token that the server has yet to vouch for.
    if (status === 'RESTORING' || (token !== null && session === null)) restore()
    else if (status !== 'AUTHENTICATING' && mode.takeOver) {
      mode.takeOver()
      keepAsking()
    }
    return () => stopAsking?.()
  })
  return restore
}
