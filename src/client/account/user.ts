import type { RoleCheck, User } from '../api/api-types.js'
import { keepLoading } from '../api/retry.js'
import { repeatInView } from '../host/host.js'
import type { SessionParts } from '../session/session.js'
import { type RoleCheckOptions, type RoleResult, toResult } from '../state/auth-result.js'
import { activeToken } from '../state/auth-state.js'

const RELOAD_ROLES_EVERY_MS = 60_000

type CheckRole = (role: string, options?: RoleCheckOptions) => Promise<RoleResult>

/** Keeps the signed-in user and their roles up to date. Gives the function that asks about one role. */
export function followUser({ host, store, api, session, whileRunning }: SessionParts): CheckRole {
  const { authorized } = session
  const setUser = store.own('user', 'rendered')
  const currentToken = (): string | null => activeToken(store.state)
  const onLoaded = (user: User): void => setUser({ user, rendered: null })

  /** An answer that was asked for before a link or an unlink says nothing of the account as it is now. */
  function setRoles(askedWith: string, change: (roles: string[]) => string[]): void {
    const { user } = store.loaded
    if (!user?.roles || store.state.token !== askedWith) return
    const roles = change(user.roles)
    if (`${roles}` !== `${user.roles}`) setUser({ user: { ...user, roles } })
  }

  async function reloadRoles(token: string): Promise<void> {
    const { roles } = await api.me(token)
    setRoles(token, () => roles ?? [])
  }

  async function check(role: string, options?: RoleCheckOptions): Promise<RoleCheck> {
    if (options?.refresh) await authorized(session.refresh)
    return authorized(async (token) => {
      const answer = await api.checkRole({ role }, token)
      const granted = answer.granted ? [role] : []
      setRoles(token, (roles) => [...roles.filter((other) => other !== role), ...granted].sort())
      return answer
    })
  }

  const hasRoles = (): boolean => Boolean(store.loaded.user?.roles)
  const reloadQuietly = (): unknown => toResult(authorized(reloadRoles))
  whileRunning(
    // A link or an unlink brings a new token, and with it a new list of methods.
    () => store.follow(currentToken, () => keepLoading(host, () => authorized(api.me), onLoaded)),
    // Holdings change with no word to this page. A failure leaves the roles as they are.
    () => store.follow(hasRoles, () => repeatInView(host, RELOAD_ROLES_EVERY_MS, reloadQuietly)),
    () => store.subscribe(() => !currentToken() && store.loaded.user && setUser({ user: null })),
  )

  return (role, options) => toResult(check(role, options))
}
