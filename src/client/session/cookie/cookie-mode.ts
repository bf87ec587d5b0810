import { COOKIE_MODE_HEADER } from '../../api/cookie-client.js'
import { callsTo } from '../../api/fields.js'
import { FIELDS } from '../../api/operations.js'
import { isSameSession } from '../../api/token-claims.js'
import { activeToken, sessionOf } from '../../state/auth-state.js'
import { standForSameToken, UNKNOWN_SESSION } from '../handle.js'
import {
  beginRestoring,
  type ModeParts,
  replaceToken,
  type SessionMode,
  stillLinked,
} from '../session-mode.js'
import { endRefused } from '../sign-out-reason.js'
import { createCookieJar } from './jar.js'

/** Storage only hints at a cookie session: another app on this site may have opened or ended it. */
export function createCookieMode(parts: ModeParts): SessionMode {
  const { host, storage, store, whileRunning, pendingReplacement } = parts
  const jar = createCookieJar(parts)
  const api = callsTo(FIELDS, jar.send)

  const drop = async (token: string): Promise<void> => endRefused(parts, jar.send, token)
  const followQuietly = (): Promise<void> => followCookies().catch(() => undefined)

  async function followCookies(): Promise<void> {
    const held = store.state.token
    const saved = storage.read('token')
    const found = await jar.current()
    const token = found && ([saved, held].find((known) => standForSameToken(known, found)) ?? found)
    const session = sessionOf(token)
    const linkedAddress =
      token && (token !== held || !store.state.session) ? await stillLinked(parts, api, token) : undefined
    await pendingReplacement()
    // A sign-in under way goes first, and whatever has happened since is newer than this answer.
    await store.until(({ status }) => status !== 'AUTHENTICATING')
    if (store.state.token !== held) return
    if (storage.read('token') !== saved) return followCookies()

    if (!token || !session) {
      storage.write('token', null)
      return held ? drop(held) : undefined
    }
    storage.write('token', token)
    if (token !== held) replaceToken(store, store.state.session?.id, token)
    if (store.state.token !== token) beginRestoring(parts, token)
    store.dispatch({ type: 'RESTORED', token, session, linkedAddress })
  }

  /** The session that a server found for this page goes on without a moment of RESTORING. */
  function takeOver(): void {
    const { token } = store.state
    const linkedAddress = storage.read('linked_wallet')
    if (token === null) beginRestoring(parts, null)
    else if (jar.isEnding(token)) store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: true })
    else if (linkedAddress) {
      // The wallet that was left connected after a link may reconnect before the server has answered.
      store.dispatch({ type: 'LINKING_STARTED' })
      store.dispatch({ type: 'LINKING_ENDED', linkedAddress })
    }
  }

  function lookIfSignedOut(): void {
    const { status, token } = store.state
    if (token === null && status !== 'AUTHENTICATING' && host.isVisible()) void followQuietly()
  }
  whileRunning(() => host.onReturn(lookIfSignedOut))

  return {
    api,
    send: jar.send,
    signInReplaces: true,
    outlastsToken: true,
    // A handle is of no use to the app.
    forApp: (result) => ({ ...result, token: null }),
    async fetch(input, init, keeper): Promise<Response> {
      init.headers.set(COOKIE_MODE_HEADER, 'cookie')
      if (keeper.isExpiring()) await keeper.check()
      const token = activeToken(store.state)
      if (!token && jar.isEnding()) await jar.finishEnding().catch(() => undefined)
      // The cookies of a session that the user has left must not speak for them.
      init.credentials = !token && jar.isEnding() ? 'omit' : 'include'
      const response = await fetch(input instanceof Request ? input.clone() : input, init)
      if (response.status !== 401 || !token) return response

      // A wrong clock can hide that the token has expired. If so, the check renews it.
      await keeper.check()
      const now = activeToken(store.state)
      const renewed = now !== token && isSameSession(now, token)
      return renewed && !(init.body instanceof ReadableStream) ? fetch(input, init) : response
    },
    // A logout that the server has not heard of yet holds all the same.
    saved: () => storage.read('token') ?? (jar.isEnding() ? null : UNKNOWN_SESSION),
    takeOver,
    verify: followCookies,
    refused: followQuietly,
    drop,
    revoke: jar.end,
  }
}
