import { all } from '../host/host.js'
import { sessionOf } from '../state/auth-state.js'
import type { Ground } from '../state/store.js'
import { isProvisional, UNKNOWN_SESSION } from './handle.js'
import { replaceToken } from './session-mode.js'

const OPENED = 'opened'

/** Follows what other tabs do with the saved token. Gives a function that says whether any has been heard from. */
export function followTabs(ground: Ground, restore: () => void, reconnectWallet: () => void): () => boolean {
  const { host, storage, store, whileRunning } = ground
  let lastSeen: string | null
  let hasOtherTabs = false

  function followToken(): void {
    const { token: held, session: current, wallet } = store.state
    const token = storage.read('token')
    // A provisional handle is never saved, so only a change in storage says anything about it.
    if (token === held || (token === lastSeen && isProvisional(held))) return
    lastSeen = token
    if (token === null) {
      if (held !== null && held !== UNKNOWN_SESSION)
        store.dispatch({ type: 'SESSION_ENDED', token: held, loggedOut: true })
      return
    }
    // The same user goes on without a flicker after a refresh, a link or a fresh proof.
    replaceToken(store, current?.id, token)
    if (store.state.token === token) return
    // Not every wallet tells all tabs that it has been connected.
    const session = sessionOf(token)
    if (session?.method === 'WEB3_WALLET' && session.wallet !== wallet?.address) reconnectWallet()
    restore()
  }

  function greet(value: string | null): void {
    hasOtherTabs = true
    if (value === OPENED) storage.signal('tab', 'here')
  }

  whileRunning(() => {
    lastSeen = storage.read('token')
    storage.signal('tab', OPENED)
    // A frozen tab misses storage events.
    return all([host.listen('storage', followToken), host.onReturn(followToken), storage.watch('tab', greet)])
  })
  return () => hasOtherTabs
}
