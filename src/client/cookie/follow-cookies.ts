import type { AuthStore } from '../flows/auth-store.js'
import { beginRestoring, stillLinked } from '../flows/restore-steps.js'
import { sessionOf } from '../token-claims.js'
import { standForSameToken } from './issued-handle.js'

/** Brings the state into line with the cookies. */
export async function followCookies(store: AuthStore): Promise<void> {
  const { storage } = store
  const held = store.state.token
  const saved = storage.read('token')
  const found = await (await store.jar?.())?.current()
  const token = found ? ([saved, held].find((known) => standForSameToken(known, found)) ?? found) : null
  const session = sessionOf(token)
  const linkedAddress =
    token && (token !== held || !store.state.session) ? await stillLinked(store, token) : undefined
  await store.pendingReplacement
  // A sign-in under way goes first, and whatever has happened since is newer than this answer.
  await store.until(({ status }) => status !== 'AUTHENTICATING')
  if (store.state.token !== held) return
  if (storage.read('token') !== saved) return followCookies(store)

  if (!token || !session) {
    storage.write('token', null)
    if (held) store.dispatch({ type: 'SESSION_ENDED', token: held, loggedOut: false })
    return
  }
  storage.write('token', token)
  if (token !== held) store.replaceToken(store.state.session?.id, token)
  if (store.state.token !== token) beginRestoring(store, token)
  store.dispatch({ type: 'RESTORED', token, session, linkedAddress })
}
