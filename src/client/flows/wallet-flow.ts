import type { IssuedToken, WalletProof } from '../api-types.js'
import { AuthClientError, toClientError } from '../auth-client-error.js'
import { type AuthResult, failure } from '../auth-result.js'
import { toWalletError } from '../wallet-error.js'
import type { AuthStore } from './auth-store.js'
import { keepIfUnsigned, keptKey, readKept } from './kept-messages.js'
import { loadExtras } from './load-extras.js'
import type { MessageCache } from './message-cache.js'
import { type Intent, prove, submit } from './proofs.js'

export const PROMPT_LOCK = 'siwegate-prompt'

/** A wallet that is slow to say where it is gets its prompt all the same, while the tap still counts. */
const REREAD_PATIENCE_MS = 500

export interface Signer {
  sign(address: string, message: string): Promise<string>
  /** Asks the connected wallet for its account and chain, and reports any change. Never prompts. */
  reread(): Promise<void>
}

export interface WalletFlow {
  authenticate(address: string): Promise<AuthResult>
  /** Has the connected wallet sign. Asking again while it is signing joins the prompt that is open. */
  prove(intent: Intent): Promise<AuthResult>
  /** Finds out about a change of account or chain that the wallet sent no event for. */
  catchUp(): Promise<void>
}

export const notConnected = (): AuthClientError =>
  new AuthClientError('WALLET_NOT_CONNECTED', 'Connect the wallet first.')

export function createWalletFlow(store: AuthStore, messages: MessageCache, signer: Signer): WalletFlow {
  let open: { key: string; result: Promise<AuthResult> } | undefined

  const catchUp = (): Promise<void> =>
    new Promise((resolve) => {
      setTimeout(resolve, REREAD_PATIENCE_MS)
      signer.reread().then(resolve, () => resolve())
    })

  async function redeem(intent: Intent, key: string, assertWanted: () => void): Promise<IssuedToken> {
    const offer = (proof: WalletProof): Promise<IssuedToken> =>
      intent === 'LINK'
        ? loadExtras().then(({ linkWallet }) => linkWallet(store, proof))
        : submit(store, intent, proof, store.api.authenticateWithSiwe)
    const approved = async (): Promise<IssuedToken> => {
      const { awaitApproval } = await loadExtras()
      return awaitApproval(store, { key, offer, assertWanted })
    }
    assertWanted()
    if (readKept(store, key)) return approved()

    const { wallet } = store.state
    if (!wallet) throw notConnected()
    const prepared = await messages(wallet, intent)
    const { message, usableUntil } = prepared
    assertWanted()
    const signature =
      prepared.signature ??
      (await signer.sign(wallet.address, message).catch((error: unknown) => {
        throw toWalletError(error)
      }))
    assertWanted()
    prepared.usableUntil = 0
    if (keepIfUnsigned(store, key, { message, signature })) return approved()
    try {
      return await offer({ message, signature })
    } catch (error) {
      // The signature is still good, and a multisig's owners should not have to gather again.
      if (toClientError(error).code === 'RPC_UNAVAILABLE') Object.assign(prepared, { signature, usableUntil })
      throw error
    }
  }

  function proveWallet(intent: Intent, upToDate = false): Promise<AuthResult> {
    const address = store.state.wallet?.address
    if (!address) return Promise.resolve(failure(notConnected()))
    const key = keptKey(store, intent)
    if (open?.key === key && (intent !== 'SIGN_IN' || store.state.status === 'AUTHENTICATING'))
      return open.result

    const moved =
      upToDate || readKept(store, key) ? false : catchUp().then(() => store.state.wallet?.address !== address)
    const result: Promise<AuthResult> = prove(store, {
      intent,
      method: 'wallet',
      address,
      async redeem(assertWanted): Promise<IssuedToken> {
        await moved
        return redeem(intent, key, assertWanted)
      },
    }).then(async (outcome) => {
      if (open?.result === result) open = undefined
      if (store.loaded.awaited === key) store.setLoaded({ awaited: undefined })
      // The wallet turned out to be on another account, which ended this attempt. That one is asked.
      return outcome.errorCode === 'CANCELLED' && (await moved) ? proveWallet(intent, true) : outcome
    })
    open = { key, result }
    // Tells other tabs that a prompt is open. The lock is refused wherever storage is blocked.
    navigator.locks?.request(PROMPT_LOCK, { mode: 'shared' }, () => result).catch(() => undefined)
    return result
  }

  async function authenticate(address: string): Promise<AuthResult> {
    const isReady = (): boolean =>
      store.state.status !== 'RESTORING' && store.state.walletStatus !== 'unknown'
    if (!isReady()) await store.until(isReady)

    const { status, session, wallet } = store.state
    const wanted = String(address).toLowerCase()
    if (status === 'AUTHENTICATED' && session?.wallet === wanted) return store.signedIn()
    if (wallet?.address === wanted) return proveWallet('SIGN_IN')
    const error = notConnected()
    store.dispatch({ type: 'ACTION_FAILED', error })
    return failure(error)
  }

  return { authenticate, prove: proveWallet, catchUp }
}
