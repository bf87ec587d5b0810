import type { Intent, ProofCalls } from '../../account/proofs.js'
import type { IssuedToken } from '../../api/api-types.js'
import type { Stop } from '../../host/host.js'
import { type AuthResult, failure } from '../../state/auth-result.js'
import { restored } from '../../state/store.js'
import type { WalletParts } from './auto-prompts.js'

/** What a wallet's prompt is given to end with. */
export interface Asking<Proof> {
  /** Hands a signed message to the server. It may be called again with the same one. */
  offer(proof: Proof): Promise<IssuedToken>
  /** Throws if the answer has stopped mattering. Call it after each wait. */
  assertWanted(): void
}

/** One request to a wallet. Nothing happens before `sign`. */
export interface Prompt<Proof> {
  /** A second tap joins an open prompt that has the same key. */
  key: unknown
  /** The account in the state's `wallet` that is asked. The prompt is dropped if the wallet leaves it. */
  address?: string
  /** Has the wallet sign, and offers the proof. */
  sign(asking: Asking<Proof>): Promise<IssuedToken>
  /** The prompt is over, though the wallet may never have answered. Gives what the caller gets. */
  finish(outcome: AuthResult): AuthResult | Promise<AuthResult>
}

/** All in which one chain's wallets differ from another's. */
export interface ChainAdapter<Wallet, Proof> {
  calls: ProofCalls<Proof>
  prompt(wallet: Wallet, intent: Intent): Prompt<Proof>
  /** Connects the wallet if a saved session may be waiting for it. Gives the wallet to go on with. */
  reconnect(wallet: Wallet): Promise<Wallet>
  /** The wallet that should be asked to sign in without a tap, if any. */
  due(): Wallet | undefined
}

export interface WalletFlow<Wallet> {
  /** A saved session that only lacks its wallet needs no signature. Otherwise the wallet is asked for one. */
  signIn(wallet: Wallet): Promise<AuthResult>
  /** Has the wallet sign. Asking again while it is signing joins the prompt that is open. */
  prove(wallet: Wallet, intent: Intent): Promise<AuthResult>
  /** Prompts without a tap whenever the chain has a wallet that is due. */
  start(): Stop
}

export function createWalletFlow<Wallet, Proof>(
  { store, session, proofs, autoPrompts }: WalletParts,
  chain: ChainAdapter<Wallet, Proof>,
): WalletFlow<Wallet> {
  let open: { key: unknown; result: Promise<AuthResult> } | undefined

  async function signIn(chosen: Wallet): Promise<AuthResult> {
    await restored(store)
    try {
      const wallet = await chain.reconnect(chosen)
      // Another check of the saved session may have begun while the wallet was connecting.
      await restored(store)
      return store.state.status === 'AUTHENTICATED' ? session.signedIn() : prove(wallet, 'SIGN_IN')
    } catch (error) {
      return failure(error)
    }
  }

  function prove(wallet: Wallet, intent: Intent): Promise<AuthResult> {
    const { key, address, sign, finish } = chain.prompt(wallet, intent)
    const wasCancelled = intent === 'SIGN_IN' && store.state.status !== 'AUTHENTICATING'
    if (open && open.key === key && !wasCancelled) return open.result

    const offer = (proof: Proof): Promise<IssuedToken> => proofs.submit(intent, proof, chain.calls)
    const result: Promise<AuthResult> = proofs
      .prove({ intent, method: 'wallet', address, redeem: (assertWanted) => sign({ offer, assertWanted }) })
      .then((outcome) => {
        if (open?.result === result) open = undefined
        return finish(outcome)
      })
    open = { key, result }
    autoPrompts.holdOtherTabs(result)
    return result
  }

  return { signIn, prove, start: () => autoPrompts.watch(chain.due, (wallet) => prove(wallet, 'SIGN_IN')) }
}
