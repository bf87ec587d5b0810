import type { Intent, ProofCalls } from '../../../account/proofs.js'
import type { IssuedToken, WalletProof } from '../../../api/api-types.js'
import { notConnected } from '../../../api/errors.js'
import { callsTo } from '../../../api/fields.js'
import { FIELDS } from '../../../api/operations.js'
import { type AuthResult, failure } from '../../../state/auth-result.js'
import { type AuthState, mayPromptAutomatically } from '../../../state/auth-state.js'
import { serverSupports } from '../../../state/auth-view.js'
import type { WalletParts } from '../auto-prompts.js'
import { takingResendKey } from '../resend.js'
import type { Signed } from '../signatures.js'
import { askWallet } from '../wallet-error.js'
import { type Asking, createWalletFlow, type Prompt } from '../wallet-flow.js'
import { REREAD_PATIENCE_MS, within } from '../within.js'
import { createApprovals } from './approvals.js'
import { type Connecting, type Connection, createConnecting } from './connect.js'
import { keepIfUnsigned, keptKey, readKept } from './kept-messages.js'
import { createMessages, type Messages } from './messages.js'
import { isSignedBy, signerOf } from './signer.js'

const fields = {
  authenticateWithSiwe: takingResendKey(FIELDS.authenticateWithSiwe),
  linkWallet: takingResendKey(FIELDS.linkWallet),
}

/** How the client reaches an Ethereum wallet: through wagmi, or an EIP-1193 provider. */
export interface WalletBridge {
  sign(address: string, message: string): Promise<string>
  /** Asks the connected wallet for its account and chain, and reports any change. Never prompts. */
  reread(): Promise<void>
  /** Picks up, without a prompt, a wallet that was connected in another tab. */
  reconnect(): void
  /** Whether the app can use this chain. */
  hasChain(chainId: number): boolean
}

export interface Ethereum {
  /** Signs in with the connected wallet, which must be on this account. */
  authenticate(address: string): Promise<AuthResult>
  /** Connects and signs in: with one prompt where the wallet can, else with two. */
  connectAndSignIn(connection: Connection): Promise<AuthResult>
  /** Has the connected wallet sign. */
  prove(intent: Intent): Promise<AuthResult>
  /** Links the connected wallet, which ends the adding of one. */
  link(): Promise<AuthResult>
  /** Finds out about a change of account or chain that the wallet sent no event for. */
  catchUp(): Promise<void>
  /** Whether both the app and the server have this chain. */
  supports(chainId: number): boolean
  messages: Messages
  calls: ProofCalls<WalletProof>
  prepareToConnect: Connecting['prepare']
}

/** The account that is connected. `upToDate` says that the wallet has just been asked where it is. */
type Connected = { address: string; upToDate?: boolean }

/** Ethereum's adapter, and the wallet flow over it. */
export function createEthereum(parts: WalletParts, bridge: WalletBridge): Ethereum {
  const { host, storage, store, session, linking, whileRunning } = parts
  const api = callsTo(fields, session.mode.send)
  const calls = { signIn: api.authenticateWithSiwe, link: api.linkWallet }
  const supports = (chainId: number): boolean =>
    bridge.hasChain(chainId) && serverSupports(store.loaded.config, chainId)
  const signIn = (): Promise<AuthResult> => prove('SIGN_IN')
  const messages = createMessages(parts, supports)
  const approvals = createApprovals(parts, signIn, link)
  const connecting = createConnecting(parts, supports, signIn)

  const flow = createWalletFlow<Connected | Connection, WalletProof>(parts, {
    calls,
    prompt: (wallet, intent) =>
      'address' in wallet ? promptToSign(wallet, intent) : connecting.prompt(wallet),
    reconnect: async (wallet) =>
      'address' in wallet || store.state.token === null ? wallet : connecting.connect(wallet),
    due(): Connected | undefined {
      const { wallet } = store.state
      // A wallet that has both chains may connect both, and the visitor has chosen Solana.
      if (!wallet || storage.read('solana') !== null) return undefined
      return mayPromptAutomatically(store.state) && supports(wallet.chainId) ? wallet : undefined
    },
  })

  function promptToSign({ address, upToDate }: Connected, intent: Intent): Prompt<WalletProof> {
    const key = keptKey(store.state, intent)
    let moved: Promise<boolean> | undefined

    async function sign(asking: Asking<WalletProof>): Promise<IssuedToken> {
      const { offer, signOnce, assertWanted } = asking
      if (!upToDate && !readKept(storage, key))
        moved = catchUp().then(() => store.state.wallet?.address !== address)
      await moved
      assertWanted()
      if (readKept(storage, key)) return approvals.wait(key, asking)

      return signOnce({
        accepts: (signed) => isSignedBy(store.state.wallet, signed),
        ask: () => askToSign(intent, assertWanted),
        use: (signed) => (keepIfUnsigned(storage, key, signed) ? approvals.wait(key, asking) : offer(signed)),
      })
    }

    async function finish(outcome: AuthResult): Promise<AuthResult> {
      approvals.endWait(key)
      // The wallet turned out to be on another account, which ended this attempt. That one is asked.
      return outcome.errorCode === 'CANCELLED' && (await moved) ? prove(intent, true) : outcome
    }

    return { key, address, sign, finish }
  }

  async function askToSign(intent: Intent, assertWanted: () => void): Promise<Signed<WalletProof>> {
    const { wallet } = store.state
    if (!wallet) throw notConnected()
    const prepared = await messages(wallet, intent)
    const { message, resendKeys } = prepared
    assertWanted()
    const signature = await askWallet('sign', () => bridge.sign(wallet.address, message))
    prepared.usableUntil = 0
    return { proof: { message, signature }, signer: signerOf(wallet), resendKeys }
  }

  function catchUp(): Promise<void> {
    return within(REREAD_PATIENCE_MS, bridge.reread)
  }

  async function prove(intent: Intent, upToDate = false): Promise<AuthResult> {
    const address = store.state.wallet?.address
    return address ? flow.prove({ address, upToDate }, intent) : failure(notConnected())
  }

  async function link(): Promise<AuthResult> {
    const result = await prove('LINK')
    if (result.success) linking.linked(store.state.wallet?.address)
    return result
  }

  async function authenticate(address: string): Promise<AuthResult> {
    const isReady = ({ status, walletStatus }: AuthState): boolean =>
      status !== 'RESTORING' && walletStatus !== 'unknown'
    if (!isReady(store.state)) await store.until(isReady)

    const { state } = store
    const wanted = String(address).toLowerCase()
    if (state.status === 'AUTHENTICATED' && state.session?.wallet === wanted) return session.signedIn()
    if (state.wallet?.address === wanted) return signIn()
    const error = notConnected()
    store.dispatch({ type: 'ACTION_FAILED', error })
    return failure(error)
  }

  // The user may be back from the wallet's own app, and not every wallet sends events.
  whileRunning(() => host.onReturn(() => host.isVisible() && catchUp()), flow.start)

  return {
    authenticate,
    connectAndSignIn: flow.signIn,
    prove,
    link,
    catchUp,
    supports,
    messages,
    calls,
    prepareToConnect: connecting.prepare,
  }
}
