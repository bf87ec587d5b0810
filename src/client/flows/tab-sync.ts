import { isProvisional, UNKNOWN_SESSION } from '../cookie/handle.js'
import { all, listen, onReturn } from '../listen.js'
import type { AuthStorage } from '../storage.js'
import { sessionOf } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'

export const LINKING = 'started'
const OPENED = 'opened'

/** Fires a storage event in every other tab, and leaves nothing behind. */
export function tellOtherTabs(storage: AuthStorage, entry: 'linking' | 'tab', value: string): void {
  storage.write(entry, value)
  storage.write(entry, null)
}

/** Follows what other tabs do with the saved token. */
export function startTabSync(store: AuthStore, restore: () => void, reconnectWallet: () => void): () => void {
  const { storage } = store
  let lastSeen = storage.read('token')

  function followToken(): void {
    const { token: held, session: current, wallet } = store.state
    const token = storage.read('token')
    // A provisional handle is never saved, so only a change in storage says anything about it.
    if (token === held || (token === lastSeen && isProvisional(held))) return
    lastSeen = token
    const session = sessionOf(token)
    if (token === null) {
      if (held !== null && held !== UNKNOWN_SESSION)
        store.dispatch({ type: 'SESSION_ENDED', token: held, loggedOut: true })
      return
    }
    // The same user goes on without a flicker after a refresh, a link or a fresh proof.
    store.replaceToken(current?.id, token)
    if (store.state.token === token) return
    // Not every wallet tells all tabs that it has been connected.
    if (session?.method === 'WEB3_WALLET' && session.wallet !== wallet?.address) reconnectWallet()
    restore()
  }

  function followStorage({ key, newValue }: StorageEvent): void {
    followToken()
    if (key === storage.key('approvals')) store.notify()
    if (key === storage.key('tab')) store.hasOtherTabs = true
    if (key === storage.key('tab') && newValue === OPENED) tellOtherTabs(storage, 'tab', 'here')
    if (key !== storage.key('linking') || newValue === null) return
    if (newValue === LINKING) store.dispatch({ type: 'LINKING_STARTED' })
    else store.dispatch({ type: 'LINKING_ENDED', linkedAddress: newValue || null })
  }

  tellOtherTabs(storage, 'tab', OPENED)
  // A frozen tab misses storage events.
  return all([listen('storage', followStorage), onReturn(followToken)])
}
