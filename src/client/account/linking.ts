import type { Stop } from '../host/host.js'
import type { Ground } from '../state/store.js'

const STARTED = 'started'

/** Adding a wallet: a time in which the wallet can change without a logout. */
export interface Linking {
  start(): void
  /** Starts ahead of the session too, whose wallet may be on the account to add before this page has loaded. */
  plan(): void
  /** Ends what this tab has started, if anything. It takes the wallet that may stay connected. */
  end(address?: string): void
  /** The same for a wallet that is now one of the account's. */
  linked(address: string | undefined): void
  /** The same for one that is not: giving up must not cost the session, at the next reload either. */
  giveUp(address: string): void
}

export function createLinking({ host, storage, store, whileRunning }: Ground): Linking {
  /** Set while this tab is the one that adds a wallet. */
  let stopListening: Stop | undefined

  function start(): void {
    stopListening ??= host.listen('pagehide', () => storage.signal('linking', ''))
    storage.signal('linking', STARTED)
    store.dispatch({ type: 'LINKING_STARTED' })
  }

  function end(address?: string): void {
    if (!stopListening) return
    stopListening()
    stopListening = undefined
    storage.signal('linking', address ?? '')
    if (store.state.linkingPlanned) store.dispatch({ type: 'LINKING_PLANNED', planned: false })
    store.dispatch({ type: 'LINKING_ENDED', linkedAddress: address ?? null })
  }

  // Every tab sees the wallet switch accounts, and one that knew nothing of the link would log out.
  whileRunning(() =>
    storage.watch('linking', (value) => {
      if (value === STARTED) store.dispatch({ type: 'LINKING_STARTED' })
      else if (value !== null) store.dispatch({ type: 'LINKING_ENDED', linkedAddress: value || null })
    }),
  )

  return {
    start,
    plan(): void {
      store.dispatch({ type: 'LINKING_PLANNED', planned: true })
      start()
    },
    end,
    linked(address): void {
      storage.write('link_cancelled', null)
      end(address)
    },
    giveUp(address): void {
      storage.write('link_cancelled', 'true')
      end(address)
    },
  }
}
