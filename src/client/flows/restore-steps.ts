import { hasWallet } from '../has-wallet.js'
import type { AuthStore } from './auth-store.js'

/** Finds the session that this browser has, and learns when it is over. */
export interface Restorer {
  /** Starts over from what is saved. */
  restore(): void
  /** Asks the server whether the session stands. Rejects in an outage. */
  verify(token: string | null): Promise<void>
  /** The server has refused a call made with this token. */
  refused(token: string): Promise<void>
  start(): () => void
}

export function beginRestoring(store: AuthStore, token: string | null): void {
  store.dispatch({ type: 'RESTORE_STARTED', token, loggedOut: store.storage.read('logged_out') === 'true' })
}

/** A wallet that was left connected after being linked, or after Cancel, does not end the session at the next reload. */
export async function stillLinked(store: AuthStore, token: string): Promise<string | undefined> {
  const address = store.storage.read('linked_wallet')
  if (address === null) return undefined
  return store.storage.read('link_cancelled') || hasWallet(await store.api.me(token), address)
    ? address
    : undefined
}
