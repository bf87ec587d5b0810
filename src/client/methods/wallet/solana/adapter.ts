import type { Intent } from '../../../account/proofs.js'
import type { IssuedToken, SolanaProof } from '../../../api/api-types.js'
import { anotherAccount } from '../../../api/errors.js'
import { callsTo } from '../../../api/fields.js'
import { FIELDS } from '../../../api/operations.js'
import { beginRestoring } from '../../../session/session-mode.js'
import type { AuthResult } from '../../../state/auth-result.js'
import type { WalletParts } from '../auto-prompts.js'
import { createNonces, type Nonces } from '../challenges.js'
import { takingResendKey } from '../resend.js'
import type { Signed } from '../signatures.js'
import type { Asking, ChainAdapter, Prompt } from '../wallet-flow.js'
import { REREAD_PATIENCE_MS, within } from '../within.js'
import { readChoice, writeChoice } from './choice.js'
import { connectAccount, signNonce } from './sign.js'
import { addressesOf, type StandardWallet } from './wallet-standard.js'

const fields = {
  authenticateWithSiws: takingResendKey(FIELDS.authenticateWithSiws),
  linkSolanaWallet: takingResendKey(FIELDS.linkSolanaWallet),
}

const addressIn = ({ signer }: Signed<SolanaProof>): string => signer.split(' ')[0] ?? ''

/** Whether this wallet gave the signature, and is still on that account as far as it tells. */
async function isSignedBy(wallet: StandardWallet, signed: Signed<SolanaProof>): Promise<boolean> {
  if (signed.signer !== `${addressIn(signed)} ${wallet.name}`) return false
  await within(REREAD_PATIENCE_MS, () => wallet.features['standard:connect']?.connect({ silent: true }))
  const shown = addressesOf(wallet)
  // With a wallet that shows no account, a prompt is the only way to pick another.
  return shown.length > 0 ? shown.includes(addressIn(signed)) : signed.failed !== 'SIGN_IN_REFUSED'
}

interface SolanaRequest {
  wallet: StandardWallet
  intent: Intent
  /** The account that is being asked, once the wallet has told. With `solana:signIn` the user picks it in the prompt. */
  address?: string | undefined
  /** Of a sign-in. */
  attemptId?: number | undefined
  open: boolean
}

export interface SolanaAdapter extends ChainAdapter<StandardWallet, SolanaProof> {
  nonces: Nonces
  latest(): SolanaRequest | undefined
  /** The wallet's move to another account has ended a session. The new account is then due, once. */
  onSwitched(wallet: StandardWallet): void
  /** Gives up a sign-in whose wallet has since moved, and a prompt that is no longer due. */
  check(): void
}

/** A wallet can change without an event as it answers, so each answer has the store's listeners look again. */
export function createSolanaAdapter(parts: WalletParts): SolanaAdapter {
  const { host, storage, store, session, proofs, autoPrompts } = parts
  const api = callsTo(fields, session.mode.send)
  const nonces = createNonces(parts)
  let latest: SolanaRequest | undefined
  let switched: StandardWallet | undefined

  function choose({ name }: StandardWallet): void {
    writeChoice(storage, { name })
    store.notify()
  }

  function prompt(wallet: StandardWallet, intent: Intent): Prompt<SolanaProof> {
    const request: SolanaRequest = { wallet, intent, open: true }
    let solanaWallet: string | null | undefined

    function sign({ offer, signOnce, assertWanted }: Asking<SolanaProof>): Promise<IssuedToken> {
      function goOnWith(address: string): void {
        request.address = address
        // The wallet may have moved on from that account meanwhile.
        store.notify()
        assertWanted()
        // In Bearer mode the server would open a new account for a stranger's proof.
        const isStranger = store.loaded.user?.authMethods.every(({ identifier }) => identifier !== address)
        if (intent === 'REAUTH' && isStranger) throw anotherAccount()
      }

      async function ask(): Promise<Signed<SolanaProof>> {
        const nonce = await nonces(intent)
        assertWanted()
        const { address, proof } = await signNonce(wallet, nonce, host.page(), assertWanted, goOnWith)
        nonce.usableUntil = 0
        return { proof, signer: `${address} ${wallet.name}`, resendKeys: nonce.resendKeys }
      }

      async function use(signed: Signed<SolanaProof>): Promise<IssuedToken> {
        const address = addressIn(signed)
        goOnWith(address)
        const issued = await offer(signed)
        solanaWallet = issued.solanaWallet
        // The session that is about to open has its wallet. A late token opens none, and is revoked.
        if (intent !== 'LINK' && request === latest && request.open) {
          // After a fresh proof, other tabs hold the old session a moment longer, and must not see a switch.
          writeChoice(storage, { ...(intent === 'REAUTH' && readChoice(storage)), name: wallet.name })
          if (intent === 'SIGN_IN') store.dispatch({ type: 'SOLANA_SETTLED', address })
        }
        return issued
      }

      latest = request
      if (intent === 'SIGN_IN') {
        request.attemptId = store.state.attempt?.id
        choose(wallet)
      }
      return signOnce({ accepts: (signed) => isSignedBy(wallet, signed), ask, use })
    }

    function finish(outcome: AuthResult): AuthResult {
      request.open = false
      request.address ??= addressesOf(wallet)[0]
      store.notify()
      return outcome.success ? { ...outcome, solanaWallet } : outcome
    }

    return { key: `${intent} ${wallet.name}`, sign, finish }
  }

  async function reconnect(wallet: StandardWallet): Promise<StandardWallet> {
    const { status, session } = store.state
    const isAwaited = status === 'WAITING_FOR_WALLET' && session?.method === 'SOLANA_WALLET'
    if (!isAwaited || !wallet.features['standard:connect']) return wallet
    await connectAccount(wallet)
    // The visitor may have gone another way meanwhile.
    if (!store.state.attempt) choose(wallet)
    return wallet
  }

  function onSwitched(wallet: StandardWallet): void {
    switched = wallet
    store.notify()
  }

  function check(): void {
    const { status, attempt, token } = store.state
    if (status !== 'IDLE' || !autoPrompts.areOn()) switched = undefined
    if (!attempt || attempt.id !== latest?.attemptId || !latest.address) return
    const { wallet, address } = latest
    const addresses = addressesOf(wallet)
    // A wallet can sign in without ever showing an account.
    if (addresses.length === 0 || addresses.includes(address)) return
    if (token === null) {
      beginRestoring(parts, null)
      onSwitched(wallet)
    } else if (status === 'AUTHENTICATING') {
      // A token that is kept through an outage stays.
      proofs.abandon()
    }
  }

  return {
    calls: { signIn: api.authenticateWithSiws, link: api.linkSolanaWallet },
    prompt,
    reconnect,
    due: () => (store.state.status === 'IDLE' && !store.state.loggedOut ? switched : undefined),
    nonces,
    latest: () => latest,
    onSwitched,
    check,
  }
}
