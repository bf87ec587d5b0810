import type { IssuedToken, OAuthProvider } from '../api-types.js'
import { AuthClientError } from '../auth-client-error.js'
import { failure, type OAuthReturn } from '../auth-result.js'
import { extraOperations } from '../extra-operations.js'
import { listen } from '../listen.js'
import type { AuthStore } from './auth-store.js'
import { link } from './link.js'
import { beginOAuth, readOAuthCallback } from './oauth-redirect.js'
import { cancelProof, challenge, type Intent, prove, submit } from './proofs.js'

interface Departure {
  provider: OAuthProvider
  intent: Intent
  resume: unknown
}

export async function leaveForOAuth(
  store: AuthStore,
  { provider, intent, resume }: Departure,
  assertWanted: () => void,
): Promise<never> {
  const codeChallenge = await beginOAuth(store.storage.key('oauth'), {
    intent,
    resume,
    userId: store.state.session?.userId,
  })
  const redirectUrl = location.href.split('#')[0]
  const { url } = await challenge(store, intent, (purpose, token) =>
    extraOperations(store.send).getOAuthLoginUrl({ provider, codeChallenge, redirectUrl, purpose }, token),
  )
  assertWanted()
  location.assign(url)
  // The Back button can bring this very page back, still waiting.
  const stop = listen('pageshow', ({ persisted }: PageTransitionEvent) => {
    if (!persisted) return
    stop()
    cancelProof(store)
  })
  return new Promise(() => undefined)
}

/** Takes the fragment that the server sent this page back with. */
export async function finishOAuth(store: AuthStore, fragment: string): Promise<OAuthReturn | null> {
  const api = extraOperations(store.send)
  const { pending, outcome } = readOAuthCallback(store.storage.key('oauth'), fragment)
  const intent = pending?.intent ?? 'SIGN_IN'
  // A link or a fresh proof needs the saved session, which may be waiting for its wallet.
  await store.until(
    ({ status, token }) =>
      status !== 'RESTORING' && (intent === 'SIGN_IN' || status === 'AUTHENTICATED' || token === null),
  )
  const { status, session } = store.state
  const fail = (error: AuthClientError): OAuthReturn => {
    store.dispatch({ type: 'ACTION_FAILED', error })
    return { result: failure(error), resume: undefined }
  }
  if (intent !== 'SIGN_IN' && session?.userId !== pending?.userId) {
    fail(new AuthClientError('UNAUTHORIZED', 'Your session has ended. Sign in first.'))
    return null
  }
  // A stray callback must not cost anyone the session that they have.
  if (session && typeof outcome !== 'string') return fail(outcome)

  const result = await prove(store, {
    intent,
    method: 'oauth',
    async redeem(): Promise<IssuedToken> {
      if (typeof outcome !== 'string') throw outcome
      const proof = { code: outcome, codeVerifier: pending?.codeVerifier ?? '' }
      return intent === 'LINK'
        ? link(store, proof, api.linkOAuth)
        : submit(store, intent, proof, api.authenticateWithOAuth)
    },
  })
  if (status !== 'AUTHENTICATED') return null
  const { errorCode, error, mergeOffer } = result
  if (errorCode) fail(new AuthClientError(errorCode, error ?? '', { mergeOffer }))
  return { result, resume: pending?.resume }
}
