import { activeToken } from '../auth-state.js'
import type { AuthStore } from '../flows/auth-store.js'
import type { SessionKeeper } from '../flows/session-keeper.js'
import { serverNow } from '../server-clock.js'
import { isSameSession, readClaims } from '../token-claims.js'
import { COOKIE_MODE_HEADER } from './cookie-client.js'
import { isEnding } from './ending.js'

const EXPIRY_MARGIN_MS = 30_000

/** Whether the token has too little life left for a request, and can be given more. */
function isExpiring({ state, storage }: AuthStore, keeper: SessionKeeper): boolean {
  const claims = readClaims(activeToken(state))
  if (!claims || keeper.untilRefresh(claims) > 0) return false
  return claims.exp * 1000 - serverNow(storage) < EXPIRY_MARGIN_MS
}

/** `authFetch` in cookie mode. */
export async function fetchWithCookies(
  store: AuthStore,
  keeper: SessionKeeper,
  input: RequestInfo | URL,
  init: RequestInit & { headers: Headers },
): Promise<Response> {
  init.headers.set(COOKIE_MODE_HEADER, 'cookie')
  if (isExpiring(store, keeper)) await keeper.check()
  const token = activeToken(store.state)
  if (!token && isEnding(store.storage)) await (await store.jar?.())?.finishEnding().catch(() => undefined)
  // The cookies of a session that the user has left must not speak for them.
  const credentials = !token && isEnding(store.storage) ? 'omit' : 'include'
  const response = await fetch(input instanceof Request ? input.clone() : input, { ...init, credentials })
  if (response.status !== 401 || !token) return response

  // A wrong clock can hide that the token has expired. If so, the check renews it.
  await keeper.check()
  const now = activeToken(store.state)
  const renewed = now !== token && isSameSession(now, token)
  return renewed && !(init.body instanceof ReadableStream) ? fetch(input, { ...init, credentials }) : response
}
