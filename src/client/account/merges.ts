import { AuthClientError } from '../api/errors.js'
import { type AuthResult, failure } from '../state/auth-result.js'
import { activeToken } from '../state/auth-state.js'
import { type Loaded, viewOf } from '../state/auth-view.js'
import type { Ground } from '../state/store.js'
import type { Linking } from './linking.js'

export interface Merges {
  /** Keeps the means to accept an offer, until the user answers it, links again or is signed out. */
  keep(merge: Loaded['merge'], accept: () => Promise<AuthResult>): void
  /** Calls made together share one request. */
  confirm(): Promise<AuthResult>
  decline(): void
}

export function createMerges({ store, whileRunning }: Ground, linking: Linking): Merges {
  const setMerge = store.own('merge')
  let kept: { accept(): Promise<AuthResult>; sending?: Promise<AuthResult> | undefined } | undefined

  function decline(): void {
    kept = undefined
    setMerge({ merge: null })
  }

  async function confirm(): Promise<AuthResult> {
    const merge = kept
    const offer = viewOf(store.state, store.loaded).mergeOffer
    if (!merge || !offer)
      return failure(new AuthClientError('INVALID_INPUT', 'No merge is on offer. Link the method again.'))
    merge.sending ??= merge.accept().then((result) => {
      merge.sending = undefined
      if (!result.success) return result
      if (store.state.wallet?.address === offer.identifier) linking.linked(offer.identifier)
      decline()
      return result
    })
    return merge.sending
  }

  function keep(merge: Loaded['merge'], accept: () => Promise<AuthResult>): void {
    kept = { accept }
    setMerge({ merge })
  }

  whileRunning(() => store.subscribe(() => kept && !activeToken(store.state) && decline()))
  return { keep, confirm, decline }
}
