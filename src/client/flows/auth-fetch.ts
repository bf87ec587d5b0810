import { activeToken, isRestoring } from '../auth-state.js'
import { loadCookieLayer } from '../cookie/load-cookie-layer.js'
import type { AuthStore } from './auth-store.js'
import type { SessionKeeper } from './session-keeper.js'

/** `fetch` as the signed-in user. It waits for a saved session to come back. */
export async function fetchAsUser(
  store: AuthStore,
  keeper: SessionKeeper,
  input: RequestInfo | URL,
  init?: RequestInit,
): Promise<Response> {
  await store.until((state) => !isRestoring(state))
  const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : undefined))
  if (store.jar) {
    const { fetchWithCookies } = await loadCookieLayer()
    return fetchWithCookies(store, keeper, input, { ...init, headers })
  }
  const token = activeToken(store.state)
  if (token) headers.set('authorization', `Bearer ${token}`)
  const response = await fetch(input, { ...init, headers })
  // The app's API may refuse for reasons of its own, so the sign-in server has the last word.
  if (response.status === 401) void keeper.check()
  return response
}
