import { useEffect } from 'react'
import { useInternals } from '../internals.js'

/**
 * The steps that add a wallet can be taken away while one that is not linked yet is connected, as when a role comes.
 * That then counts as Cancel, and not as a change of user. It has to run before the account's own clean-up.
 */
export function useSessionKeptAtUnmount(): void {
  const { store, linking } = useInternals().controller
  useEffect(
    () => () => {
      const { wallet, session } = store.state
      if (store.state.linking && wallet && wallet.address !== session?.wallet) linking.giveUp(wallet.address)
    },
    [store, linking],
  )
}
