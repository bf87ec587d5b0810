import type { IssuedToken, Purpose } from '../api-types.js'
import { AuthClientError, notSignedIn, toClientError } from '../auth-client-error.js'
import { isUnderWay } from '../auth-reducer.js'
import { type AuthResult, failure } from '../auth-result.js'
import type { SignInMethod } from '../auth-state.js'
import { setClockBy } from '../server-clock.js'
import { isSameSession, sessionOf } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'
import { writeKept } from './kept-messages.js'

/** REAUTH is a new sign-in that must reach the current account, and then takes over from its session. */
export type Intent = Purpose | 'REAUTH'

interface Proof {
  intent: Intent
  method: SignInMethod
  address?: string
  /** Turns the proof into a token. After a wait for the user, `assertWanted` throws if it is too late. */
  redeem(assertWanted: () => void): Promise<IssuedToken>
}

export const cancelled = (): AuthClientError => new AuthClientError('CANCELLED', 'The request was cancelled.')

/** A LINK challenge is tied to the signed-in user; any other is an ordinary sign-in challenge. */
export function challenge<Answer>(
  store: AuthStore,
  intent: Intent,
  ask: (purpose: Purpose, token?: string) => Promise<Answer>,
): Promise<Answer> {
  return intent === 'LINK' ? store.authorized((token) => ask('LINK', token)) : ask('SIGN_IN')
}

/** Hands a proof to the server as a sign-in or as a fresh proof. */
export function submit<Given>(
  store: AuthStore,
  intent: Intent,
  proof: Given,
  signIn: (proof: Given, renewing?: string) => Promise<IssuedToken>,
): Promise<IssuedToken> {
  // New cookies cannot be taken back, so the server must know whose proof it has to be.
  if (intent === 'REAUTH' && store.jar) return store.authorized((handle) => signIn(proof, handle))
  return signIn(proof)
}

/** What wallet, email and OAuth have in common: one proof at a time, and what becomes of its token. */
export function prove(store: AuthStore, { intent, method, address, redeem }: Proof): Promise<AuthResult> {
  const signsIn = intent === 'SIGN_IN'
  if (signsIn === (store.state.status === 'AUTHENTICATED')) {
    const error = signsIn ? new AuthClientError('INVALID_INPUT', 'You are already signed in.') : notSignedIn()
    return Promise.resolve(failure(error))
  }
  const id = ++store.lastAttempt
  const sessionId = store.state.session?.id
  if (signsIn) store.dispatch({ type: 'SIGN_IN_STARTED', attempt: { id, method, address: address ?? null } })

  function isWanted(): boolean {
    const { state } = store
    if (signsIn) return isUnderWay(state, id)
    const hasWallet = !address || address === state.wallet?.address
    return id === store.lastAttempt && state.session?.id === sessionId && hasWallet
  }

  function assertWanted(): void {
    if (!isWanted()) throw cancelled()
  }

  function adopt(token: string): void {
    const session = sessionOf(token)
    if (!session) throw new AuthClientError('INTERNAL_ERROR', 'The token cannot be read.')
    setClockBy(store.storage, token)
    if (signsIn) store.dispatch({ type: 'SIGNED_IN', attemptId: id, token, session })
    else store.replaceToken(sessionId, token)
    if (store.state.token === token) return
    if (intent === 'LINK') throw cancelled()
    // Another tab may have found the new cookies first.
    if (isSameSession(store.state.token, token)) return

    store.revoke(token)
    if (signsIn || store.state.session?.userId === session.userId) throw cancelled()
    throw new AuthClientError('ACCOUNT_MISMATCH', 'That sign-in belongs to another account.')
  }

  let finished = false
  return new Promise((resolve) => {
    // A wallet may never answer, so the caller is released as soon as the answer stops mattering.
    void store.until(() => finished || !isWanted()).then(() => resolve(failure(cancelled())))
    void (async (): Promise<void> => {
      try {
        assertWanted()
        const { token, web3Wallet } = await redeem(assertWanted)
        adopt(token)
        resolve(store.signedIn(token, web3Wallet))
      } catch (cause) {
        const error = toClientError(cause)
        if (error.code === 'USER_REJECTED') store.dispatch({ type: 'SIGN_IN_REJECTED', attemptId: id })
        else store.dispatch({ type: 'SIGN_IN_FAILED', attemptId: id, error })
        resolve(failure(error))
      }
      finished = true
    })()
  })
}

/** Stops waiting for the proof under way. A message that awaits approval stays kept. */
export function abandonProof(store: AuthStore): void {
  store.dispatch({ type: 'SIGN_IN_REJECTED', attemptId: store.lastAttempt++ })
  store.notify()
}

/** The user's wish to stop, which also forgets that message. */
export function cancelProof(store: AuthStore): void {
  if (store.loaded.awaited) writeKept(store, store.loaded.awaited, undefined)
  abandonProof(store)
}
