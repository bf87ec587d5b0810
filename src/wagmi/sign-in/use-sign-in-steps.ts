import { useEffect, useState } from 'react'
import { useChains, useConfig } from 'wagmi'
import { getAccount } from 'wagmi/actions'
import type { OAuthProvider } from '../../client/api/api-types.js'
import { UNKNOWN_SESSION } from '../../client/session/handle.js'
import { type AuthResult, failure } from '../../client/state/auth-result.js'
import { isRestoring } from '../../client/state/auth-state.js'
import type { SolanaWallet } from '../../client/state/auth-view.js'
import { useAuthContext } from '../auth-context.js'
import { useInternals } from '../internals.js'
import type { EmailCodeFlow } from '../use-email-code.js'
import { useKeptEmailCode } from '../use-kept-email-steps.js'
import { useWalletSignIn } from '../use-wallet-sign-in.js'
import { disconnectAll, type ListedWallet, useWallets } from '../use-wallets.js'

type StepName = 'choose' | 'wallet' | 'network' | 'code' | 'provider' | 'restoring' | 'offline' | 'done'

type EthereumWallet = Pick<ListedWallet, 'connector' | 'name' | 'icon'>
type Wallet = EthereumWallet | SolanaWallet

export interface SignInSteps {
  step: StepName
  wallets: ListedWallet[] | null
  connected: (EthereumWallet & { address: string }) | undefined
  /** The wallet that is being asked, or was. */
  target: Wallet | undefined
  /** False for a prompt that opened by itself, as after a switch of accounts. */
  tapped: boolean
  /** Whether that wallet has yet to answer. */
  waiting: boolean
  failed: Omit<AuthResult, 'success'>
  /** Where the connected wallet could sign in. */
  networks: { id: number; name: string }[]
  /** The provider that the visitor is leaving for. Undefined on the way back. */
  provider: OAuthProvider | undefined
  email: EmailCodeFlow
  /** The address being typed, which outlasts the steps. */
  draft: [string, (email: string) => void]
  signInWith(wallet: Wallet): void
  leaveFor(provider: OAuthProvider): void
  /** Opens the app's own wallet dialog, if it has one. */
  chooseWallet: (() => void) | undefined
  /** To the first step. A message that a multisig's owners are approving stays kept. */
  back(): void
  /** The same, and forgets that message. */
  cancel(): void
}

/** Works out the one step to show. It follows the state, so a sign-in that began elsewhere shows too. */
export function useSignInSteps(onChooseWallet: (() => void) | undefined): SignInSteps {
  const { controller, state } = useInternals()
  const { store, ethereum, autoPrompts } = controller
  const { status, attempt, wallet, token, error } = state
  const { signInWithOAuth, solanaWallets } = useAuthContext()
  const wagmi = useConfig()
  const chains = useChains()
  const wallets = useWallets()
  const signIn = useWalletSignIn()
  const email = useKeptEmailCode()
  const draft = useState('')
  const [provider, setProvider] = useState<OAuthProvider>()
  /** The last tap on a wallet. Reconnecting one to a saved session leaves no trace in the state. */
  const [tap, setTap] = useState<{ wallet: Wallet; result?: AuthResult }>()
  /** An attempt that the visitor has gone back from, or that was over before this card showed. */
  const [left, setLeft] = useState(status === 'AUTHENTICATING' ? null : attempt)
  /** Where the visitor last headed: for an Ethereum wallet, a Solana wallet, or back to the first step. */
  const [heading, setHeading] = useState<'wallet' | 'solana' | 'back'>()
  const [choosing, setChoosing] = useState(false)

  // Wallet dialogs open only while no wallet is connected.
  useEffect(() => {
    if (!choosing || wallet) return
    setChoosing(false)
    onChooseWallet?.()
  }, [choosing, wallet, onChooseWallet])

  // A prompt must not interrupt someone who is typing a code, nor follow someone who has gone back.
  const atCode = email.sentTo !== null
  const undisturbed = atCode || heading === 'back'
  useEffect(() => (undisturbed ? autoPrompts.hold() : undefined), [undisturbed, autoPrompts])

  const stranded = wallet !== null && !ethereum.supports(wallet.chainId)
  const connector = wallet ? getAccount(wagmi).connector : undefined
  const listed = wallets?.find((other) => other.connector.id === connector?.id)
  const connected =
    wallet && connector
      ? { name: connector.name, icon: connector.icon, ...listed, connector, address: wallet.address }
      : undefined

  const byWallet = attempt?.method === 'wallet' && attempt !== left
  const resuming = tap !== undefined && status === 'WAITING_FOR_WALLET'
  const waiting = byWallet ? status === 'AUTHENTICATING' : resuming && !tap.result
  const failed = byWallet && error ? failure(error) : (resuming && tap.result) || {}
  const provenOn = (failed as AuthResult).chains
  const networks = chains.filter(
    ({ id }) => ethereum.supports(id) && (provenOn?.includes(`eip155:${id}`) ?? true),
  )

  function currentStep(): StepName {
    if (status === 'AUTHENTICATED') return 'done'
    if (waiting) return 'wallet'
    if (status === 'AUTHENTICATING' && attempt?.method === 'oauth') return 'provider'
    if (atCode) return 'code'
    const saved = token !== null && token !== UNKNOWN_SESSION
    if (saved && status === 'ERROR' && !attempt) return 'offline'
    if (saved && isRestoring(state) && !heading) return 'restoring'
    if ((stranded && heading === 'wallet') || (provenOn && networks.length > 0)) return 'network'
    return byWallet || resuming ? 'wallet' : 'choose'
  }

  function ask(chosen: Wallet): void {
    const mine = { wallet: chosen }
    setTap(mine)
    void ('connector' in chosen ? signIn(chosen.connector) : chosen.signIn()).then((result) =>
      setTap((last) => (last !== mine ? last : result.success ? undefined : { ...mine, result })),
    )
  }

  /** The wallet may have moved to a supported network without a word. */
  async function askIfMoved(chosen: Wallet): Promise<void> {
    await ethereum.catchUp()
    if (ethereum.supports(store.state.wallet?.chainId ?? 0)) ask(chosen)
  }

  function leave(stopWaiting: () => void): void {
    setLeft(attempt)
    setHeading('back')
    setTap(undefined)
    if (waiting || status === 'AUTHENTICATING') stopWaiting()
    if (!waiting) email.reset()
  }

  return {
    step: currentStep(),
    wallets,
    connected,
    target: attempt?.address
      ? connected
      : (solanaWallets?.find(({ asked }) => asked) ?? tap?.wallet ?? connected),
    tapped: tap !== undefined,
    waiting,
    failed,
    networks,
    provider,
    email,
    draft,
    signInWith(chosen): void {
      const isEthereum = 'connector' in chosen
      setHeading(isEthereum ? 'wallet' : 'solana')
      if (stranded && isEthereum && chosen.connector.id === connector?.id) void askIfMoved(chosen)
      else ask(chosen)
    },
    leaveFor(chosen): void {
      setProvider(chosen)
      void signInWithOAuth(chosen)
    },
    chooseWallet:
      onChooseWallet &&
      ((): void => {
        setHeading('wallet')
        setChoosing(wallet !== null)
        if (wallet) void disconnectAll(wagmi)
        else onChooseWallet()
      }),
    back: () => leave(controller.proofs.abandon),
    cancel: () => leave(controller.cancel),
  }
}
