import { useEffect, useState } from 'react'
import { useAuthContext } from 'siwegate/wagmi'
import { addsWallet, page } from './environment.js'

/** After the step that adds a wallet: to `return_to`, or else to the account. */
export function leaveAddWallet(): void {
  location.replace(page.returnTo ?? location.pathname)
}

/** Goes to `return_to` after a sign-in, but not with a session that was only restored. Gives whether it is leaving. */
export function useReturn(): boolean {
  const { status, isLoading, isAuthenticated } = useAuthContext()
  const [due, setDue] = useState(page.returnAtOnce ?? false)
  // ERROR alone says nothing: a session that is kept through an outage has it too.
  const signingIn = status === 'AUTHENTICATING' || (!isLoading && !isAuthenticated && status !== 'ERROR')
  if (signingIn && !due) setDue(true)
  const target = due && isAuthenticated && !addsWallet ? page.returnTo : undefined

  useEffect(() => {
    // In this page's place, so that the Back button does not lead here and straight on again.
    if (target) location.replace(target)
  }, [target])

  return target !== undefined
}
