import { type ReactElement, type ReactNode, useState } from 'react'
import { AuthContext, useAuthContext } from 'siwegate/wagmi'
import { hasLoggedOut } from './environment.js'

/** The client finds the session gone after a logout on the gate's page, and would blame another device. */
export function OwnLogout({ children }: { children: ReactNode }): ReactElement {
  const auth = useAuthContext()
  const [isOwn, setOwn] = useState(hasLoggedOut)
  if (isOwn && auth.isAuthenticated) setOwn(false)
  return (
    <AuthContext.Provider value={isOwn ? { ...auth, signedOutReason: 'LOGGED_OUT' } : auth}>
      {children}
    </AuthContext.Provider>
  )
}
