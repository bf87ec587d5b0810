import { mayPromptAutomatically } from '../auth-state.js'
import { all, onReturn } from '../listen.js'
import type { AuthStore } from './auth-store.js'
import { isAutomatic, isInUse, promptUnlessAnotherTabIs } from './prompting-tab.js'
import type { WalletFlow } from './wallet-flow.js'

/** Connectors report "connected" a moment before they can take a request. */
const CONNECTOR_DELAY_MS = 300

/** Turns automatic sign-in off until the returned function is called. */
export function holdAutoSignIn(store: AuthStore): () => void {
  function changeHolds(by: number): void {
    store.holds += by
    store.notify()
  }
  changeHolds(1)
  return () => changeHolds(-1)
}

/** Asks a newly connected wallet to sign, in the one tab that the user is looking at. */
export function startAutoSignIn(
  store: AuthStore,
  wallet: WalletFlow,
  supports: (chainId: number) => boolean,
): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined
  let stopped = false

  const isDue = (): boolean =>
    !stopped &&
    isAutomatic(store) &&
    mayPromptAutomatically(store.state) &&
    supports(store.state.wallet?.chainId ?? 0) &&
    store.storage.read('token') === null &&
    // A wallet that has both chains may connect both, and the visitor has chosen Solana.
    store.storage.read('solana') === null &&
    isInUse(store)

  const prompt = (): unknown => isDue() && wallet.prove('SIGN_IN')

  function schedule(): void {
    clearTimeout(timer)
    if (isDue()) timer = setTimeout(() => promptUnlessAnotherTabIs(prompt), CONNECTOR_DELAY_MS)
  }

  schedule()
  return all([
    store.subscribe(schedule),
    onReturn(schedule),
    () => {
      stopped = true
      clearTimeout(timer)
    },
  ])
}
