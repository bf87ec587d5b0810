import { endsSession, notSignedIn } from '../auth-client-error.js'
import { authReducer } from '../auth-reducer.js'
import type { AuthResult, OAuthReturn } from '../auth-result.js'
import { type AuthEvent, type AuthState, activeToken, initialAuthState } from '../auth-state.js'
import type { Loaded } from '../auth-view.js'
import { type InitialSession, initialHandle, UNKNOWN_SESSION } from '../cookie/handle.js'
import {
  endCookieSession,
  jarOnDemand,
  type LoadCookieJar,
  type LoadCookieLayer,
} from '../cookie/jar-on-demand.js'
import type { Send } from '../fields.js'
import type { AuthClientOptions } from '../graphql-request.js'
import { type SessionApi, sessionOperations } from '../operations.js'
import { retry } from '../retry.js'
import { sendAsBearer, usesCookies } from '../session-mode.js'
import { type AuthStorage, createStorage } from '../storage.js'
import { isSameSession, sessionOf } from '../token-claims.js'

const REVOKE_TRIES = 6

export interface SessionOptions extends AuthClientOptions {
  /** `cookie` keeps the token in an HttpOnly cookie; the server needs SESSION_COOKIE=on. Default: `bearer`. */
  session?: 'bearer' | 'cookie' | undefined
  /** In cookie mode, what `auth.getSession` found while a server rendered this page. Read once. */
  initialSession?: InitialSession | null | undefined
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

/**
 * The state as the flows see it. React applies the same events to the same reducer, but only at its next
 * render; a flow has to know at once, or a double click would prompt twice.
 */
export interface AuthStore {
  state: AuthState
  loaded: Loaded
  /** The id of the latest proof. */
  lastAttempt: number
  /** The app's `autoAuthenticate`. */
  automatic: boolean
  /** Whether another tab of this app has been heard from. */
  hasOtherTabs?: boolean
  /** How many parts of the page want no automatic sign-in. */
  holds: number
  /** An unlink voids the token before its replacement arrives, so a refusal waits for this. */
  pendingReplacement?: Promise<AuthResult>
  /** Settles after the first try at ending the last session that was left. */
  lastRevocation?: Promise<unknown>
  /** Set when this page was reached from an OAuth provider, until an account page takes it. */
  oauthReturn?: Promise<OAuthReturn | null> | undefined
  onRefused?: (token: string) => unknown
  /** Set while this tab is adding a wallet. It takes the wallet that may stay connected. */
  endLinking?: ((linkedAddress?: string) => void) | undefined
  readonly api: SessionApi
  /** For the parts of the API that are loaded on demand. */
  readonly send: Send
  readonly storage: AuthStorage
  /** Only in cookie mode. */
  readonly jar: LoadCookieJar | undefined

  dispatch(event: AuthEvent): void
  setLoaded(changes: Partial<Loaded>): void
  subscribe(listener: () => void): () => void
  /** Has listeners look again, for when something they depend on changed outside the state. */
  notify(): void
  until(condition: (state: AuthState) => boolean): Promise<void>
  /** Makes a call as the signed-in user, and ends the session if the server no longer knows it. */
  authorized<Answer>(call: (token: string) => Promise<Answer>): Promise<Answer>
  /** Goes on with a new token, if the session that it was asked for is still the current one. */
  replaceToken(sessionId: string | undefined, token: string): void
  /** The result of an action that brought this token. A handle is of no use to the app. */
  signedIn(token?: string | null, web3Wallet?: string | null): AuthResult
  revoke(token: string): void
}

export function createAuthStore(
  options: SessionOptions,
  loadCookieLayer: LoadCookieLayer,
  onEvent?: (event: AuthEvent) => void,
): AuthStore {
  const state = startingState(options)
  const storage = createStorage(state.cookieMode)
  const jar = state.cookieMode ? jarOnDemand(options, storage, loadCookieLayer) : undefined
  const send: Send = jar
    ? (operation, handle) => jar().then((loaded) => loaded.send(operation, handle))
    : sendAsBearer(options)
  const listeners = new Set<() => void>()

  const store: AuthStore = {
    state,
    loaded: { config: null, configSettled: false, user: null, rendered: options.initialSession },
    lastAttempt: 0,
    automatic: false,
    holds: 0,
    api: sessionOperations(send),
    send,
    storage,
    jar,

    dispatch(event): void {
      const before = store.state
      store.state = authReducer(before, event)
      if (store.state === before) return
      onEvent?.(event)
      if (event.type !== 'RESTORE_STARTED') persist(store, before, event)
      store.notify()
    },

    setLoaded(changes): void {
      store.loaded = { ...store.loaded, ...changes }
      store.notify()
    },

    subscribe(listener): () => void {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },

    notify(): void {
      for (const listener of [...listeners]) if (listeners.has(listener)) listener()
    },

    until: (condition) =>
      new Promise((resolve) => {
        const check = (): void => {
          if (!condition(store.state)) return
          unsubscribe()
          resolve()
        }
        const unsubscribe = store.subscribe(check)
        check()
      }),

    async authorized<Answer>(call: (token: string) => Promise<Answer>): Promise<Answer> {
      const token = activeToken(store.state)
      if (!token) throw notSignedIn()
      try {
        return await call(token)
      } catch (error) {
        if (endsSession(error)) store.onRefused?.(token)
        throw error
      }
    },

    replaceToken(sessionId, token): void {
      const session = sessionOf(token)
      if (sessionId && session) store.dispatch({ type: 'TOKEN_REPLACED', sessionId, token, session })
    },

    signedIn: (token = store.state.token, web3Wallet = sessionOf(token)?.wallet ?? null) => ({
      success: true,
      token: jar ? null : token,
      web3Wallet,
    }),

    revoke(token): void {
      store.lastRevocation = jar
        ? endCookieSession(storage, jar, token)
        : new Promise<void>((tried) => {
            retry(
              () => store.api.logout({}, token).finally(tried),
              (failures) => failures < REVOKE_TRIES,
            )
          })
    },
  }
  return store
}

function persist(store: AuthStore, before: AuthState, event: AuthEvent): void {
  const { storage } = store
  const { token, loggedOut, linkedAddress } = store.state
  if (linkedAddress !== before.linkedAddress) storage.write('linked_wallet', linkedAddress)
  if (before.linkedAddress && !linkedAddress) storage.write('link_cancelled', null)
  if (event.type === 'LOGGED_OUT') {
    storage.write('logged_out', 'true')
    storage.write('approvals', null)
  } else if (before.loggedOut && !loggedOut) storage.write('logged_out', null)

  if (token === before.token) return
  // New cookies have ended the session that the old ones held.
  const ended = event.type === 'SESSION_ENDED' || (store.jar && token !== null)
  const left = before.token === UNKNOWN_SESSION || !isSameSession(before.token, token)
  if (before.token && left && !ended) store.revoke(before.token)
  // Never remove a newer session that another tab has just saved.
  if (token !== null || isSameSession(storage.read('token'), before.token)) storage.write('token', token)
}
