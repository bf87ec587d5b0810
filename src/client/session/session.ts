import { usesCookies } from '../api/cookie-client.js'
import { endsSession, notSignedIn } from '../api/errors.js'
import type { AuthClientOptions } from '../api/graphql-request.js'
import type { Api } from '../api/operations.js'
import { isSameSession } from '../api/token-claims.js'
import { type AuthResult, toResult } from '../state/auth-result.js'
import { type AuthState, activeToken, initialAuthState, isRestoring, sessionOf } from '../state/auth-state.js'
import type { InitialSession } from '../state/auth-view.js'
import type { Ground } from '../state/store.js'
import { createBearerMode } from './bearer-mode.js'
import { createCookieMode } from './cookie/cookie-mode.js'
import { initialHandle, UNKNOWN_SESSION } from './handle.js'
import { createKeeper } from './keeper.js'
import { createRestorer } from './restore.js'
import { type Keeper, replaceToken, type SessionMode } from './session-mode.js'
import { followTabs } from './tabs.js'

export interface SessionOptions extends AuthClientOptions {
  /** `cookie` keeps the token in an HttpOnly cookie; the server needs SESSION_COOKIE=on. Default: `bearer`. */
  session?: 'bearer' | 'cookie' | undefined
  /** In cookie mode, what `auth.getSession` found while a server rendered this page. Read once. */
  initialSession?: InitialSession | null | undefined
}

/** The session that this browser has, or may come to have, whichever way it is held. */
export interface CurrentSession extends Pick<Keeper, 'refresh'> {
  mode: Pick<SessionMode, 'api' | 'send' | 'signInReplaces'>
  /** Starts over from what is saved. */
  restore(): void
  /** Waits for a saved session to come back, or to turn out missing. */
  settled(): Promise<void>
  /** Makes a call as the signed-in user, and ends the session if the server no longer knows it. */
  authorized<Answer>(call: (token: string) => Promise<Answer>): Promise<Answer>
  /** The same for a change that voids the token. The session goes on only if the answer has a new one. */
  replaceBy(change: (token: string) => Promise<object>): Promise<AuthResult>
  /** The result of an action that brought this token. */
  signedIn(token?: string | null, web3Wallet?: string | null): AuthResult
  authFetch: typeof fetch
  revoke(token: string): void
  /** Takes effect at once, and resolves after the first try at telling the server. */
  logout(): Promise<void>
  hasOtherTabs(): boolean
}

export interface SessionParts extends Ground {
  api: Api
  session: CurrentSession
}

export function startingState({ session, initialSession }: SessionOptions): AuthState {
  if (!usesCookies(session)) {
    if (initialSession) throw new TypeError('initialSession needs session: "cookie".')
    return initialAuthState
  }
  const state: AuthState = { ...initialAuthState, cookieMode: true }
  if (initialSession === undefined) return state
  const token = initialSession && initialHandle(initialSession)
  return { ...state, status: token ? 'AUTHENTICATED' : 'IDLE', token, session: sessionOf(token) }
}

export function createSession(ground: Ground, reconnectWallet: () => void): CurrentSession {
  const { storage, store } = ground
  let replacement: Promise<AuthResult> | undefined
  let lastRevocation: Promise<void> | undefined

  const createMode = store.state.cookieMode ? createCookieMode : createBearerMode
  const mode = createMode({ ...ground, pendingReplacement: () => replacement })
  const restore = createRestorer(ground, mode)
  const keeper = createKeeper(ground, mode, restore)
  const hasOtherTabs = followTabs(ground, restore, reconnectWallet)

  function revoke(token: string): void {
    lastRevocation = mode.revoke(token)
  }

  // Saves what a reload needs, and ends on the server a session that the state has left.
  store.observe((event, before) => {
    if (event.type === 'RESTORE_STARTED') return
    const { token, loggedOut, linkedAddress } = store.state
    if (linkedAddress !== before.linkedAddress) storage.write('linked_wallet', linkedAddress)
    if (before.linkedAddress && !linkedAddress) storage.write('link_cancelled', null)
    if (event.type === 'LOGGED_OUT') {
      storage.write('logged_out', 'true')
      storage.write('approvals', null)
    } else if (before.loggedOut && !loggedOut) storage.write('logged_out', null)

    if (token === before.token) return
    const ended = event.type === 'SESSION_ENDED' || (mode.signInReplaces && token !== null)
    const left = before.token === UNKNOWN_SESSION || !isSameSession(before.token, token)
    if (before.token && left && !ended) revoke(before.token)
    // Never remove a newer session that another tab has just saved.
    if (token !== null || isSameSession(storage.read('token'), before.token)) storage.write('token', token)
  })

  /** React runs a child's effects before the provider's, so a child can act before the start. */
  function restoreIfNotBegun(): void {
    if (store.state.status === 'RESTORING' && store.state.token === null) restore()
  }

  function settled(): Promise<void> {
    restoreIfNotBegun()
    return store.until((state) => !isRestoring(state))
  }

  async function authorized<Answer>(call: (token: string) => Promise<Answer>): Promise<Answer> {
    const token = activeToken(store.state)
    if (!token) throw notSignedIn()
    try {
      return await call(token)
    } catch (error) {
      if (endsSession(error)) void mode.refused(token)
      throw error
    }
  }

  return {
    mode,
    refresh: keeper.refresh,
    restore,
    settled,
    authorized,
    revoke,
    hasOtherTabs,

    replaceBy(change): Promise<AuthResult> {
      const sessionId = store.state.session?.id
      replacement = toResult(authorized(change)).then((result) => {
        if (result.token) replaceToken(store, sessionId, result.token)
        // As a logout, or the wallet would be prompted at once and open a new account.
        else if (result.success && store.state.session?.id === sessionId)
          store.dispatch({ type: 'LOGGED_OUT' })
        return mode.forApp(result)
      })
      return replacement
    },

    signedIn: (token = store.state.token, web3Wallet = sessionOf(token)?.wallet ?? null) =>
      mode.forApp({ success: true, token, web3Wallet }),

    async authFetch(input, init): Promise<Response> {
      await settled()
      const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : undefined))
      return mode.fetch(input, { ...init, headers }, keeper)
    },

    async logout(): Promise<void> {
      // The saved token has to be read before it can be revoked.
      if (storage.loading()) await storage.loading()
      restoreIfNotBegun()
      store.dispatch({ type: 'LOGGED_OUT' })
      await lastRevocation
    },
  }
}
