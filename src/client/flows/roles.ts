import { type RoleCheckOptions, type RoleResult, toResult } from '../auth-result.js'
import { extraOperations } from '../extra-operations.js'
import { all, onReturn } from '../listen.js'
import { readClaims } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'

const RELOAD_EVERY_MS = 60_000

/** An answer that was asked for before a link or an unlink says nothing of the account as it is now. */
function setRoles(store: AuthStore, askedWith: string | null, change: (roles: string[]) => string[]): void {
  const { user } = store.loaded
  if (!user?.roles || store.state.token !== askedWith) return
  const roles = change(user.roles)
  if (`${roles}` !== `${user.roles}`) store.setLoaded({ user: { ...user, roles } })
}

/** Asks the server, and brings the state's roles into line with its answer. A failure leaves them as they are. */
export function checkRole(store: AuthStore, role: string, options?: RoleCheckOptions): Promise<RoleResult> {
  const ask = (): Promise<unknown> =>
    store.authorized(async (token) => {
      const check = await extraOperations(store.send).checkRole({ role }, token)
      setRoles(store, token, (roles) =>
        [...roles.filter((other) => other !== role), ...(check.granted ? [role] : [])].sort(),
      )
      return check
    })
  return toResult(options?.refresh ? refreshSession(store).then(ask) : ask())
}

function refreshSession(store: AuthStore): Promise<void> {
  return store.authorized(async (old) => {
    const { token } = await store.api.refreshSession(old)
    // A link or an unlink in the meantime has brought a more up-to-date token.
    if (store.state.token === old) store.replaceToken(readClaims(old)?.sid, token)
  })
}

/** Holdings change with no word to this page, so the roles are read again while it is in view. */
export function followRoles(store: AuthStore): () => void {
  function reload(): void {
    if (!store.loaded.user?.roles || document.hidden) return
    void toResult(
      store.authorized(async (token) => {
        const { roles } = await store.api.me(token)
        setRoles(store, token, () => roles ?? [])
      }),
    )
  }
  const timer = setInterval(reload, RELOAD_EVERY_MS)
  return all([onReturn(reload), () => clearInterval(timer)])
}
