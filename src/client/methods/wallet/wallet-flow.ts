import type { Intent, ProofCalls } from '../../account/proofs.js'
import type { IssuedToken } from '../../api/api-types.js'
import { cancelled } from '../../api/errors.js'
import { all, type Stop } from '../../host/host.js'
import { type AuthResult, failure } from '../../state/auth-result.js'
import { restored } from '../../state/store.js'
import type { WalletParts } from './auto-prompts.js'
import { type Resendable, resending } from './resend.js'
import { createSignatures, type Signing } from './signatures.js'

/** What a wallet's prompt is given to end with. */
export interface Asking<Proof> {
  /** Hands a signed message to the server. It may be called again with the same one. */
  offer(signed: { proof: Proof } & Resendable): Promise<IssuedToken>
  /** Prompts only if the user has not already given a signature that is still good. */
  signOnce(signing: Signing<Proof>): Promise<IssuedToken>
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

/** A proof that is on its way to the server. */
interface Sending {
  proof: unknown
  answer: Promise<IssuedToken>
  /** Of the attempt that is to get the answer. */
  assertWanted(): void
}

export function createWalletFlow<Wallet, Proof>(
  parts: WalletParts,
  chain: ChainAdapter<Wallet, Proof>,
): WalletFlow<Wallet> {
  const { store, session, proofs, autoPrompts } = parts
  const [forLink, forSignIn] = [
    createSignatures<Proof>(parts, 'LINK'),
    createSignatures<Proof>(parts, 'SIGN_IN'),
  ]
  let open: { key: unknown; result: Promise<AuthResult> } | undefined
  let sending: Sending | undefined

  async function signIn(chosen: Wallet): Promise<AuthResult> {
    await restored(store)
    try {
      const wallet = await proofs.unlessAbandoned(chain.reconnect(chosen))
      // Another check of the saved session may have begun while the wallet was connecting.
      await restored(store)
      return store.state.status === 'AUTHENTICATED' ? session.signedIn() : prove(wallet, 'SIGN_IN')
    } catch (error) {
      return failure(error)
    }
  }

  function askingFor(intent: Intent, assertWanted: () => void): Asking<Proof> {
    async function offer(signed: { proof: Proof } & Resendable): Promise<IssuedToken> {
      const { proof } = signed
      // An attempt that takes over from another takes its request too: that one would revoke the session.
      if (sending?.proof !== proof) {
        const calls = resending(chain.calls, signed, (): void => request.assertWanted())
        sending = { proof, answer: proofs.submit(intent, proof, calls), assertWanted }
      }
      const request: Sending = Object.assign(sending, { assertWanted })
      const issued = await request.answer.finally(() => {
        if (sending === request) sending = undefined
      })
      if (request.assertWanted !== assertWanted) throw cancelled()
      return issued
    }

    const signatures = intent === 'LINK' ? forLink : forSignIn
    return { offer, assertWanted, signOnce: (signing) => signatures.signOnce(signing, assertWanted) }
  }

  function prove(wallet: Wallet, intent: Intent): Promise<AuthResult> {
    const { key, address, sign, finish } = chain.prompt(wallet, intent)
    const wasCancelled = intent === 'SIGN_IN' && store.state.status !== 'AUTHENTICATING'
    if (open && open.key === key && !wasCancelled) return open.result

    const result: Promise<AuthResult> = proofs
      .prove({
        intent,
        method: 'wallet',
        address,
        redeem: (assertWanted) => sign(askingFor(intent, assertWanted)),
      })
      .then((outcome) => {
        if (open?.result === result) open = undefined
        return finish(outcome)
      })
    open = { key, result }
    autoPrompts.holdOtherTabs(result)
    return result
  }

  const start = (): Stop =>
    all([
      forLink.start(),
      forSignIn.start(),
      autoPrompts.watch(chain.due, (wallet) => prove(wallet, 'SIGN_IN')),
    ])

  return { signIn, prove, start }
}
