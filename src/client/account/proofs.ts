import type { IssuedToken, Purpose } from '../api/api-types.js'
import { AuthClientError, anotherAccount, cancelled, notSignedIn, toClientError } from '../api/errors.js'
import type { Merging } from '../api/fields.js'
import { isSameSession } from '../api/token-claims.js'
import { setClockBy } from '../session/server-clock.js'
import type { CurrentSession } from '../session/session.js'
import { replaceToken } from '../session/session-mode.js'
import { isUnderWay } from '../state/auth-reducer.js'
import { type AuthResult, failure } from '../state/auth-result.js'
import { type SignInMethod, sessionOf } from '../state/auth-state.js'
import type { Ground } from '../state/store.js'
import type { Merges } from './merges.js'

/** REAUTH is a new sign-in that must reach the current account, and then takes over from its session. */
export type Intent = Purpose | 'REAUTH'

/** The two mutations that take a method's proof. */
export interface ProofCalls<Proof> {
  signIn(proof: Proof, renewing?: string): Promise<IssuedToken>
  link(proof: Proof & Merging, token: string): Promise<IssuedToken>
}

type Ask<Issued> = (purpose: Purpose, token?: string) => Promise<Issued>

interface Attempt {
  intent: Intent
  method: SignInMethod
  /** The Ethereum account that is asked. The attempt ends if the wallet leaves it. */
  address?: string | undefined
  /** Gets a proof and turns it into a token. After a wait for the user, `assertWanted` throws if it is too late. */
  redeem(assertWanted: () => void): Promise<IssuedToken>
}

/** What all ways in have in common: one proof at a time, and what becomes of its token. */
export interface Proofs {
  prove(attempt: Attempt): Promise<AuthResult>
  /** A LINK challenge is tied to the signed-in user; any other is an ordinary sign-in challenge. */
  challenge<Issued>(intent: Intent, ask: Ask<Issued>): Promise<Issued>
  /** Hands a proof to the server. */
  submit<Proof>(intent: Intent, proof: Proof, calls: ProofCalls<Proof>): Promise<IssuedToken>
  /** For a prompt that is no proof, such as to connect. It fails with CANCELLED at `abandon`, or when a proof begins. */
  unlessAbandoned<Answer>(prompt: Promise<Answer>): Promise<Answer>
  /** Stops waiting for the proof under way. */
  abandon(): void
}

export function createProofs({ storage, store }: Ground, session: CurrentSession, merges: Merges): Proofs {
  const { authorized } = session
  let lastAttempt = 0

  function prove({ intent, method, address, redeem }: Attempt): Promise<AuthResult> {
    const signsIn = intent === 'SIGN_IN'
    if (signsIn === (store.state.status === 'AUTHENTICATED')) {
      const error = signsIn
        ? new AuthClientError('INVALID_INPUT', 'You are already signed in.')
        : notSignedIn()
      return Promise.resolve(failure(error))
    }
    const id = ++lastAttempt
    const sessionId = store.state.session?.id
    if (signsIn)
      store.dispatch({ type: 'SIGN_IN_STARTED', attempt: { id, method, address: address ?? null } })

    function isWanted(): boolean {
      const { state } = store
      if (signsIn) return isUnderWay(state, id)
      const sameWallet = !address || address === state.wallet?.address
      return id === lastAttempt && state.session?.id === sessionId && sameWallet
    }

    function assertWanted(): void {
      if (!isWanted()) throw cancelled()
    }

    function adopt(token: string): void {
      const opened = sessionOf(token)
      if (!opened) throw new AuthClientError('INTERNAL_ERROR', 'The token cannot be read.')
      setClockBy(storage, token)
      if (signsIn) store.dispatch({ type: 'SIGNED_IN', attemptId: id, token, session: opened })
      else replaceToken(store, sessionId, token)
      if (store.state.token === token) return
      if (intent === 'LINK') throw cancelled()
      // Another tab may have found the new cookies first.
      if (isSameSession(store.state.token, token)) return

      session.revoke(token)
      throw signsIn || store.state.session?.userId === opened.userId ? cancelled() : anotherAccount()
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
          resolve(session.signedIn(token, web3Wallet))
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

  /** A refusal does not use the proof up, so it is kept if the server offers a merge. */
  function link<Proof>(proof: Proof, calls: ProofCalls<Proof>): Promise<IssuedToken> {
    const userId = store.state.session?.userId
    const send = (how: Merging): Promise<IssuedToken> =>
      authorized((token) => calls.link({ ...proof, ...how }, token))
    // The method matters only to a sign-in.
    const accept = (): Promise<AuthResult> =>
      prove({ intent: 'LINK', method: 'wallet', redeem: () => send({ merge: true }) })
    merges.decline()
    return send({}).catch((error: unknown) => {
      const { mergeOffer } = toClientError(error)
      if (mergeOffer) merges.keep({ offer: mergeOffer, userId }, accept)
      throw error
    })
  }

  function unlessAbandoned<Answer>(prompt: Promise<Answer>): Promise<Answer> {
    const begunAfter = lastAttempt
    return new Promise((resolve, reject) => {
      const unsubscribe = store.subscribe(() => lastAttempt === begunAfter || reject(cancelled()))
      void prompt.then(resolve, reject).then(unsubscribe)
    })
  }

  return {
    prove,
    unlessAbandoned,
    challenge: (intent, ask) =>
      intent === 'LINK' ? authorized((token) => ask('LINK', token)) : ask('SIGN_IN'),
    submit(intent, proof, calls): Promise<IssuedToken> {
      if (intent === 'LINK') return link(proof, calls)
      // A sign-in that cannot be taken back must tell the server whose proof it has to be.
      if (intent === 'REAUTH' && session.mode.signInReplaces)
        return authorized((token) => calls.signIn(proof, token))
      return calls.signIn(proof)
    },
    abandon(): void {
      store.dispatch({ type: 'SIGN_IN_REJECTED', attemptId: lastAttempt++ })
      store.notify()
    },
  }
}
