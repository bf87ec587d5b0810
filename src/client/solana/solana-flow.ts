import type { IssuedToken } from '../api-types.js'
import { AuthClientError } from '../auth-client-error.js'
import { type AuthResult, failure } from '../auth-result.js'
import type { AuthStore } from '../flows/auth-store.js'
import { loadExtras } from '../flows/load-extras.js'
import { abandonProof, cancelled, type Intent, prove, submit } from '../flows/proofs.js'
import { beginRestoring } from '../flows/restore-steps.js'
import { writeChoice } from './choice.js'
import type { Nonces } from './nonces.js'
import { connect, sign } from './sign.js'
import { solanaOperations } from './solana-operations.js'
import { addressesOf, type StandardWallet } from './wallet-standard.js'

/** A request to a wallet. */
interface Prompt {
  wallet: StandardWallet
  intent: Intent
  /** The account that is being asked, if the wallet has told. */
  address?: string | undefined
  /** Of a sign-in. */
  attemptId?: number | undefined
  open: boolean
}

export interface SolanaFlow {
  /** Asking again while the wallet is signing joins the prompt that is open. */
  prove(wallet: StandardWallet, intent: Intent): Promise<AuthResult>
  signIn(wallet: StandardWallet): Promise<AuthResult>
  latest(): Prompt | undefined
  /** Gives up a sign-in whose wallet has since moved to another account. Gives whether it did. */
  dropIfSwitched(): boolean
}

/** A wallet can change without an event as it answers, so each answer has the store's listeners look again. */
export function createSolanaFlow(store: AuthStore, nonces: Nonces): SolanaFlow {
  const api = solanaOperations(store.send)
  let latest: Prompt | undefined
  let joined: Promise<AuthResult>

  /** In Bearer mode the server would open a new account for a stranger's proof. */
  function assertOwn(address: string): void {
    if (store.loaded.user?.authMethods.every(({ identifier }) => identifier !== address))
      throw new AuthClientError('ACCOUNT_MISMATCH', 'That sign-in belongs to another account.')
  }

  async function redeem(prompt: Prompt, assertWanted: () => void): Promise<IssuedToken> {
    const { wallet, intent } = prompt
    const purpose = intent === 'LINK' ? intent : 'SIGN_IN'
    function goOnWith(address: string): void {
      prompt.address = address
      // The wallet may have moved on from that account meanwhile.
      store.notify()
      assertWanted()
      if (intent === 'REAUTH') assertOwn(address)
    }

    const challenge = await nonces.get(purpose)
    assertWanted()
    const { address, proof } = await sign(wallet, challenge, goOnWith)
    goOnWith(address)
    nonces.forget(purpose)
    if (intent === 'LINK') return (await loadExtras()).link(store, proof, api.linkSolanaWallet)

    const issued = await submit(store, intent, proof, api.authenticateWithSiws)
    // The session that is about to open has its wallet. A late token opens none, and is revoked.
    if (prompt === latest && prompt.open) {
      writeChoice(store, { name: wallet.name })
      if (intent === 'SIGN_IN') store.dispatch({ type: 'SOLANA_SETTLED', address })
    }
    return issued
  }

  function proveWallet(wallet: StandardWallet, intent: Intent): Promise<AuthResult> {
    const isUnderWay = intent !== 'SIGN_IN' || store.state.status === 'AUTHENTICATING'
    if (latest?.open && latest.wallet === wallet && latest.intent === intent && isUnderWay) return joined

    // With `solana:signIn` the user may still pick another account in the prompt.
    const prompt: Prompt = { wallet, intent, open: true }
    let solanaWallet: string | null | undefined
    latest = prompt
    joined = prove(store, {
      intent,
      method: 'wallet',
      async redeem(assertWanted): Promise<IssuedToken> {
        if (intent === 'SIGN_IN') {
          prompt.attemptId = store.state.attempt?.id
          writeChoice(store, { name: wallet.name })
          store.notify()
        }
        const issued = await redeem(prompt, assertWanted)
        solanaWallet = issued.solanaWallet
        return issued
      },
    }).then((result) => {
      prompt.open = false
      prompt.address ??= addressesOf(wallet)[0]
      store.notify()
      return result.success ? { ...result, solanaWallet } : result
    })
    return joined
  }

  async function signIn(wallet: StandardWallet): Promise<AuthResult> {
    await store.until(({ status }) => status !== 'RESTORING')
    const { status, session } = store.state
    const isAwaited = status === 'WAITING_FOR_WALLET' && session?.method === 'SOLANA_WALLET'
    if (isAwaited && wallet.features['standard:connect']) {
      try {
        await connect(wallet)
      } catch (error) {
        return failure(error)
      }
      // The visitor may have gone another way meanwhile.
      if (store.state.attempt) return failure(cancelled())
      writeChoice(store, { name: wallet.name })
      store.notify()
    }
    if (store.state.status !== 'AUTHENTICATED') return proveWallet(wallet, 'SIGN_IN')
    return { ...store.signedIn(), solanaWallet: store.state.solanaAddress ?? null }
  }

  function dropIfSwitched(): boolean {
    const { attempt, token } = store.state
    if (!attempt || attempt.id !== latest?.attemptId || !latest.address) return false
    const addresses = addressesOf(latest.wallet)
    // A wallet can sign in without ever showing an account.
    if (addresses.length === 0 || addresses.includes(latest.address)) return false
    // A token that is kept through an outage stays.
    if (token === null) beginRestoring(store, null)
    else abandonProof(store)
    return token === null
  }

  return { prove: proveWallet, signIn, dropIfSwitched, latest: () => latest }
}
