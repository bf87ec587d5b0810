import { type ReactElement, useCallback, useEffect, useState } from 'react'
import { auth, heldKey, holdKey, logOut } from './credentials.js'
import { Door } from './door.js'
import { type AdminError, request } from './request.js'
import { Shell } from './shell.js'
import { VIEWER, type Viewer } from './use-query.js'

type Access = { viewer: Viewer } | { refusal: AdminError }

export function AdminApp(): ReactElement | null {
  const [access, setAccess] = useState<Access>()

  const refused = useCallback((refusal: AdminError): void => {
    if (refusal.locksOut) holdKey(null)
    setAccess({ refusal })
  }, [])
  const check = useCallback(() => request<{ viewer: Viewer }>(VIEWER).then(setAccess, refused), [refused])

  useEffect(() => {
    void check()
    // Another tab may log out, or sign in as someone else.
    const atStart = auth?.getState()
    let wasSignedIn = atStart?.isLoading ? undefined : atStart?.isAuthenticated
    return auth?.subscribe(({ isAuthenticated, isLoading }) => {
      if (isLoading && !wasSignedIn) return
      if (wasSignedIn === !isAuthenticated && heldKey() === null) void check()
      wasSignedIn = isAuthenticated
    })
  }, [check])

  if (!access) return null
  if ('refusal' in access) return <Door refusal={access.refusal} check={check} />
  const { viewer } = access
  return (
    <Shell key={viewer.userId} viewer={viewer} lockedOut={refused} onLogOut={() => logOut().then(check)} />
  )
}
