import type { IssuedToken, MergeOffer } from '../api-types.js'
import type { AuthResult } from '../auth-result.js'
import type { AuthStore } from './auth-store.js'
import { prove } from './proofs.js'

/** Gives the function that accepts the offer. Calls made together share one request. */
export function mergeOnce(
  store: AuthStore,
  { identifier }: MergeOffer,
  redeem: (token: string) => Promise<IssuedToken>,
): () => Promise<AuthResult> {
  let sending: Promise<AuthResult> | undefined

  async function send(): Promise<AuthResult> {
    // The method matters only to a sign-in.
    const result = await prove(store, {
      intent: 'LINK',
      method: 'wallet',
      redeem: () => store.authorized(redeem),
    })
    sending = undefined
    if (!result.success) return result
    if (store.state.wallet?.address === identifier) store.endLinking?.(identifier)
    store.setLoaded({ merge: undefined })
    return result
  }

  return () => {
    sending ??= send()
    return sending
  }
}
