import type { IssuedToken, WalletProof } from '../api-types.js'
import { toClientError } from '../auth-client-error.js'
import { extraOperations } from '../extra-operations.js'
import type { AuthStore } from './auth-store.js'
import { mergeOnce } from './merge.js'

/** Hands a proof over as a link. A refusal does not use it up, so it is kept if the server offers a merge. */
export function link<Given>(
  store: AuthStore,
  proof: Given,
  send: (proof: Given, token: string) => Promise<IssuedToken>,
): Promise<IssuedToken> {
  const userId = store.state.session?.userId
  store.setLoaded({ merge: undefined })
  return store
    .authorized((token) => send(proof, token))
    .catch((error: unknown) => {
      const offer = toClientError(error).mergeOffer
      const redeem = (token: string): Promise<IssuedToken> => send({ ...proof, merge: true }, token)
      if (offer) store.setLoaded({ merge: { offer, userId, confirm: mergeOnce(store, offer, redeem) } })
      throw error
    })
}

export function linkWallet(store: AuthStore, proof: WalletProof): Promise<IssuedToken> {
  return link(store, proof, extraOperations(store.send).linkWallet)
}
