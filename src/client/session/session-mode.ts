import type { Send } from '../api/graphql-request.js'
import type { Api } from '../api/operations.js'
import type { AuthResult } from '../state/auth-result.js'
import { sessionOf } from '../state/auth-state.js'
import { hasWallet } from '../state/auth-view.js'
import type { Ground, Store } from '../state/store.js'

export interface Keeper {
  /** Asks the server now whether the session still stands, and refreshes a token that is due. */
  check(): Promise<void>
  /** Gets a new token for this one, due or not. */
  refresh(token: string): Promise<void>
  /** Whether the token has too little life left for a request, and can be given more. */
  isExpiring(): boolean
}

/** How the browser holds a session: as a Bearer token, or in cookies, for which a handle stands in. */
export interface SessionMode {
  api: Api
  send: Send
  /** Whether a sign-in ends the session that the browser had, and so cannot be taken back. */
  signInReplaces: boolean
  /** Whether a session goes on once its token has expired, so that an outage can be waited out. */
  outlastsToken: boolean
  /** An action's result as the app gets it. */
  forApp(result: AuthResult): AuthResult
  /** `fetch` as whoever is signed in. */
  fetch(input: RequestInfo | URL, init: RequestInit & { headers: Headers }, keeper: Keeper): Promise<Response>

  /** The token to restore a session from. */
  saved(): string | null
  /** For a mode whose session can open or end unseen: goes on from a known state, which is then verified. */
  takeOver?(): void
  /** Asks the server whether the session stands, and brings the state into line. Rejects in an outage. */
  verify(token: string | null): Promise<void>
  /** The server has refused a call made with this token. */
  refused(token: string): Promise<void>
  /** The server has refused to verify this token. */
  drop(token: string): Promise<void>
  /** Ends a session on the server, and keeps trying. Resolves after the first try. */
  revoke(token: string): Promise<void>
}

export interface ModeParts extends Ground {
  /** An unlink voids the token before its replacement arrives, so a refusal waits for this. */
  pendingReplacement(): Promise<unknown> | undefined
}

export function beginRestoring({ store, storage }: Ground, token: string | null): void {
  store.dispatch({ type: 'RESTORE_STARTED', token, loggedOut: storage.read('logged_out') === 'true' })
}

/** Goes on with a new token, if the session that it was asked for is still the current one. */
export function replaceToken(store: Store, sessionId: string | undefined, token: string): void {
  const session = sessionOf(token)
  if (sessionId && session) store.dispatch({ type: 'TOKEN_REPLACED', sessionId, token, session })
}

/** A wallet that was left connected after being linked, or after Cancel, does not end the session at the next reload. */
export async function stillLinked({ storage }: Ground, api: Api, token: string): Promise<string | undefined> {
  const address = storage.read('linked_wallet')
  if (address === null) return undefined
  return storage.read('link_cancelled') || hasWallet(await api.me(token), address) ? address : undefined
}
