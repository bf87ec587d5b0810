import type { ReactElement, ReactNode } from 'react'
import { useAuthContext } from './auth-context.js'
import { type RefusalOptions, RoleRefusal } from './roles/role-refusal.js'

export interface RequireAuthProps extends RefusalOptions {
  /** A role that the user must also have. */
  role?: string | undefined
  /** Shown to a visitor who is not signed in, and while they sign in. */
  fallback?: ReactNode
  /** Shown while a saved session is being restored or the role is checked, and on a server. */
  loading?: ReactNode
  children?: ReactNode
}

/** Shows its children only to a signed-in user. It hides; only your server can protect. */
export function RequireAuth({
  role,
  fallback,
  loading,
  children,
  ...options
}: RequireAuthProps): ReactElement {
  const { isAuthenticated, isLoading, status, roles, user } = useAuthContext()
  if (!isAuthenticated) return <>{isLoading && status !== 'AUTHENTICATING' ? loading : fallback}</>
  if (role === undefined || roles?.includes(role)) return <>{children}</>
  if (!user) return <>{loading}</>
  return <RoleRefusal key={`${user.id} ${role}`} {...{ role, user, loading }} {...options} />
}
