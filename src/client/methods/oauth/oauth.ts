import type { Parts } from '../../account/account.js'
import type { Intent } from '../../account/proofs.js'
import type { IssuedToken, OAuthProvider, Purpose } from '../../api/api-types.js'
import { AuthClientError } from '../../api/errors.js'
import { callsTo, challenge, link, OUTCOME, signIn, TEXT } from '../../api/fields.js'
import { type AuthResult, failure } from '../../state/auth-result.js'
import type { AuthState } from '../../state/auth-state.js'
import { restored } from '../../state/store.js'
import { beginTrip, type Callback, type OAuthProof, takeCallback, withoutFragment } from './trip.js'

type UrlRequest = { provider: OAuthProvider; codeChallenge: string; redirectUrl?: string; purpose?: Purpose }

const URL_REQUEST = { provider: 'OAuthProvider!', codeChallenge: TEXT, redirectUrl: 'String' }
const PROOF = { code: TEXT, codeVerifier: TEXT }

const fields = {
  getOAuthLoginUrl: challenge<[input: UrlRequest], { url: string }>(URL_REQUEST, `${OUTCOME} url`),
  authenticateWithOAuth: signIn<OAuthProof>(PROOF),
  linkOAuth: link<OAuthProof>(PROOF),
}

/** @public Exported so that the declarations keep its comments. */
export interface OAuthActions {
  /** Leaves for the provider, so it resolves only if that fails. The sign-in finishes on return. */
  signInWithOAuth(provider: OAuthProvider): Promise<AuthResult>
  linkOAuth(provider: OAuthProvider): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. It must be of the same account. */
  confirmWithOAuth(provider: OAuthProvider): Promise<AuthResult>
}

export const oauthMethod = { fields, actions }

function actions(parts: Parts): OAuthActions {
  const { host, store, proofs, detour, whileRunning } = parts
  const api = callsTo(fields, parts.session.mode.send)
  const calls = { signIn: api.authenticateWithOAuth, link: api.linkOAuth }

  async function leave(intent: Intent, provider: OAuthProvider, resume?: unknown): Promise<AuthResult> {
    if (store.state.status === 'RESTORING') await restored(store)

    async function redeem(assertWanted: () => void): Promise<never> {
      const codeChallenge = await beginTrip(parts, { intent, resume, userId: store.state.session?.userId })
      const redirectUrl = withoutFragment(host)
      const { url } = await proofs.challenge(intent, (purpose, token) =>
        api.getOAuthLoginUrl({ provider, codeChallenge, redirectUrl, purpose }, token),
      )
      assertWanted()
      host.leaveFor(url)
      // The Back button can bring this very page back, still waiting.
      const stop = host.listen('pageshow', ({ persisted }: PageTransitionEvent) => {
        if (!persisted) return
        stop()
        proofs.abandon()
      })
      return new Promise(() => undefined)
    }
    return proofs.prove({ intent, method: 'oauth', redeem })
  }

  async function finish({ trip, outcome }: Callback): Promise<void> {
    const intent = trip?.intent ?? 'SIGN_IN'
    // A link or a fresh proof needs the saved session, which may be waiting for its wallet.
    const isReady = ({ status, token }: AuthState): boolean =>
      status !== 'RESTORING' && (intent === 'SIGN_IN' || status === 'AUTHENTICATED' || token === null)
    // With no wait if possible, so that a visitor on their way in is never rendered as signed out.
    if (!isReady(store.state)) await store.until(isReady)

    const { status, session } = store.state
    const report = (error: AuthClientError): void => store.dispatch({ type: 'ACTION_FAILED', error })
    if (intent !== 'SIGN_IN' && session?.userId !== trip?.userId)
      return report(new AuthClientError('UNAUTHORIZED', 'Your session has ended. Sign in first.'))
    // A stray callback must not cost anyone the session that they have.
    if (session && outcome instanceof AuthClientError) {
      report(outcome)
      return detour.cameBack({ result: failure(outcome), resume: undefined })
    }

    const redeem = (): Promise<IssuedToken> =>
      outcome instanceof AuthClientError ? Promise.reject(outcome) : proofs.submit(intent, outcome, calls)
    const result = await proofs.prove({ intent, method: 'oauth', redeem })
    if (status !== 'AUTHENTICATED') return
    const { errorCode, error, mergeOffer } = result
    if (errorCode) report(new AuthClientError(errorCode, error ?? '', { mergeOffer }))
    detour.cameBack({ result, resume: trip?.resume })
  }

  whileRunning(() => {
    const callback = takeCallback(parts)
    return void (callback && finish(callback))
  })

  return {
    signInWithOAuth: (provider) => leave('SIGN_IN', provider),
    linkOAuth: (provider) => leave('LINK', provider),
    confirmWithOAuth: (provider) => leave('REAUTH', provider, detour.carried),
  }
}
