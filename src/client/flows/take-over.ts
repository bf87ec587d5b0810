import { isEnding } from '../cookie/ending.js'
import type { AuthStore } from './auth-store.js'
import { beginRestoring } from './restore-steps.js'

/** Goes on from the cookie session that a server found for this page, without a moment of RESTORING. */
export function takeOver(store: AuthStore): void {
  const { token } = store.state
  const linkedAddress = store.storage.read('linked_wallet')
  if (token === null) beginRestoring(store, null)
  else if (isEnding(store.storage, token)) store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: true })
  else if (linkedAddress) {
    // The wallet that was left connected after a link may reconnect before the server has answered.
    store.dispatch({ type: 'LINKING_STARTED' })
    store.dispatch({ type: 'LINKING_ENDED', linkedAddress })
  }
}
