import type { Stop } from '../host/host.js'
import type { ConnectedWallet } from './auth-state.js'
import { type AuthView, viewOf } from './auth-view.js'
import type { Store } from './store.js'

export interface BrowserAuthState extends AuthView {
  /** The provider's account, in lower case, and chain. It need not be signed in. */
  connectedWallet: ConnectedWallet | null
  /** True from `addWallet` until `linkWallet` or `cancel`. */
  addingWallet: boolean
}

export interface Snapshots {
  /** The same object until something in it changes. */
  getState(): BrowserAuthState
  /** The state that a server renders, for hydration. */
  getInitialState(): BrowserAuthState
  /** Calls the listener after each change. Gives the function that stops it. */
  subscribe(listener: (state: BrowserAuthState) => void): () => void
}

/** Frameworks compare snapshots by identity, so a new one is made only for a change that an app can see. */
export function createSnapshots(store: Store): Snapshots & { close: Stop } {
  const listeners = new Set<(state: BrowserAuthState) => void>()

  function take(previous?: BrowserAuthState): BrowserAuthState {
    const { wallet, linking } = store.state
    const before = previous?.connectedWallet
    const unchanged = before && before.address === wallet?.address && before.chainId === wallet.chainId
    return {
      ...viewOf(store.state, store.loaded),
      connectedWallet: unchanged ? before : wallet,
      addingWallet: linking,
    }
  }

  const initial = take()
  let current = initial

  const close = store.subscribe(() => {
    const next = take(current)
    if (Object.entries(next).every(([name, value]) => Reflect.get(current, name) === value)) return
    current = next
    for (const listener of [...listeners]) {
      try {
        if (listeners.has(listener)) listener(current)
      } catch (error) {
        // The app's fault is reported as its own, and does not break off a sign-in.
        queueMicrotask(() => {
          throw error
        })
      }
    }
  })

  return {
    getState: () => current,
    getInitialState: () => initial,
    subscribe(listener): () => void {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    close,
  }
}
