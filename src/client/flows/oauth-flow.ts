import type { OAuthProvider } from '../api-types.js'
import { toClientError } from '../auth-client-error.js'
import type { AuthResult } from '../auth-result.js'
import type { AuthStore } from './auth-store.js'
import { loadExtras } from './load-extras.js'
import { type Intent, prove } from './proofs.js'

// The work is in oauth-trip.ts, which is loaded on demand.

/** Leaves for the provider, so it resolves only if that fails or is cancelled. */
export function proveOAuth(
  store: AuthStore,
  provider: OAuthProvider,
  intent: Intent,
  resume?: unknown,
): Promise<AuthResult> {
  return prove(store, {
    intent,
    method: 'oauth',
    redeem: (assertWanted) =>
      loadExtras().then(({ leaveForOAuth }) =>
        leaveForOAuth(store, { provider, intent, resume }, assertWanted),
      ),
  })
}

/** Finishes the flow if this page was reached through its callback. Then resolves once that has begun. */
export function completeOAuth(store: AuthStore): Promise<unknown> | undefined {
  const { hash, href } = location
  if (!/[#&]siwegate_(code|error)=/.test(hash)) return undefined
  // At once, before the app's router or its analytics can see the code.
  history.replaceState(history.state, '', href.split('#')[0])
  const loading = loadExtras()
  store.oauthReturn = loading.then(
    ({ finishOAuth }) => finishOAuth(store, hash),
    async (cause: unknown) => {
      await store.until(({ status }) => status !== 'RESTORING')
      store.dispatch({ type: 'ACTION_FAILED', error: toClientError(cause) })
      return null
    },
  )
  return loading.catch(() => undefined)
}
