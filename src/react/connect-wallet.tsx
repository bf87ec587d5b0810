import { ConnectButton } from '@rainbow-me/rainbowkit'
import { type ReactElement, useContext, useState } from 'react'
import { hasWallet, serverSupports } from '../client/state/auth-view.js'
import { MergePrompt } from '../wagmi/account/merge-prompt.js'
import { useAuthContext } from '../wagmi/auth-context.js'
import { Button, CancelButton, classNames, Row } from '../wagmi/controls.js'
import { InternalsContext } from '../wagmi/internals.js'
import { keepFocus } from '../wagmi/keep-focus.js'
import { checksummed } from '../wagmi/labels.js'
import { ErrorAlert } from '../wagmi/texts/error-alert.js'
import { useTexts } from '../wagmi/texts/texts-provider.js'
import { useAction } from '../wagmi/use-action.js'
import { usePromptAgain } from '../wagmi/use-prompt-again.js'
import { WalletNotice } from './wallet-notice.js'

export interface ConnectWalletProps {
  /** Adds a chain selector beside the account. */
  showNetwork?: boolean
  /** Offers to link a connected wallet that the account lacks. Turn it off beside an `AccountPanel`. */
  offerLink?: boolean
  className?: string
}

/** The part that we use. RainbowKit's own types do not resolve under Node's module resolution. */
interface RainbowKitProps {
  mounted: boolean
  account?: { address: string; displayName: string }
  chain?: { id: number; name?: string; iconUrl?: string; unsupported?: boolean }
  openAccountModal(): void
  openChainModal(): void
  openConnectModal(): void
}

/** Goes inside `RainbowKitProvider`. */
export function ConnectWallet(props: ConnectWalletProps): ReactElement {
  return (
    <ConnectButton.Custom>
      {(kit: RainbowKitProps) => <WalletControls {...props} kit={kit} />}
    </ConnectButton.Custom>
  )
}

function WalletControls(props: ConnectWalletProps & { kit: RainbowKitProps }): ReactElement {
  const { showNetwork = false, offerLink = true, className, kit } = props
  const auth = useAuthContext()
  const texts = useTexts()
  // A server knows of no wallet, and the first render in the browser has to match.
  const { account, chain }: Partial<RainbowKitProps> = kit.mounted ? kit : {}
  const unknownToServer = chain !== undefined && !serverSupports(auth.config, chain.id)
  const wrongNetwork = Boolean(chain?.unsupported) || (unknownToServer && !auth.isAuthenticated)
  const signing = auth.status === 'AUTHENTICATING' && auth.signInMethod === 'wallet'
  const ready = account && chain && !wrongNetwork
  const awaitedAddress = useAwaitedAddress(kit.mounted)

  const [unanswered, restartWait] = usePromptAgain(signing && !auth.awaitingApproval)
  /** The status is REJECTED after Cancel too, but then nobody declined anything. */
  const [cancelled, setCancelled] = useState(false)
  if (cancelled && auth.status !== 'REJECTED') setCancelled(false)

  function cancel(): void {
    auth.cancel()
    setCancelled(true)
  }

  function signIn(address: string): void {
    restartWait()
    if (unanswered) auth.cancel()
    void auth.authenticate(address)
  }

  return (
    <div className={classNames('siwegate-wallet', className)} data-auth-status={auth.status} ref={keepFocus}>
      <Row>
        {!(account && chain) && awaitedAddress && (
          <Button disabled title={awaitedAddress}>
            {`${awaitedAddress.slice(0, 4)}…${awaitedAddress.slice(-4)}`}
          </Button>
        )}
        {!(account && chain) && !awaitedAddress && (
          <Button look={auth.isAuthenticated ? 'plain' : 'primary'} onClick={kit.openConnectModal}>
            {texts.connectWallet}
          </Button>
        )}
        {wrongNetwork && (
          <Button look="danger" aria-haspopup="dialog" onClick={kit.openChainModal}>
            {texts.wrongNetwork}
          </Button>
        )}
        {ready && showNetwork && (
          <Button aria-haspopup="dialog" title={texts.switchNetwork} onClick={kit.openChainModal}>
            {chain.iconUrl && <img src={chain.iconUrl} alt="" width={18} height={18} />}
            {chain.name ?? chain.id}
          </Button>
        )}
        {ready && (
          <Button aria-haspopup="dialog" title={account.address} onClick={kit.openAccountModal}>
            {account.displayName}
          </Button>
        )}
        {ready && !auth.isAuthenticated && (
          <Button look="primary" busy={auth.isLoading && !unanswered} onClick={() => signIn(account.address)}>
            {texts.signIn}
          </Button>
        )}
        {signing && <CancelButton onClick={cancel} />}
      </Row>
      {ready && offerLink && !unknownToServer && auth.user && !hasWallet(auth.user, account.address) && (
        <LinkOffer key={account.address} />
      )}
      <WalletNotice wrongNetwork={wrongNetwork} cancelled={cancelled} />
    </div>
  )
}

/** A cookie session is signed in before its wallet has reconnected, and must not look signed out meanwhile. */
function useAwaitedAddress(mounted: boolean): string | null {
  const { status, session, walletStatus } = useContext(InternalsContext)?.state ?? {}
  const awaited = status === 'AUTHENTICATED' && (!mounted || walletStatus === 'unknown')
  return awaited && session?.method === 'WEB3_WALLET' && session.wallet ? checksummed(session.wallet) : null
}

function LinkOffer(): ReactElement {
  const { linkWallet, cancel } = useAuthContext()
  const { pending, failed, run } = useAction<true>()
  const texts = useTexts()
  return (
    <>
      <Row>
        <Button look="primary" busy={pending !== null} onClick={() => run(true, linkWallet())}>
          {texts.linkWallet}
        </Button>
        {pending && <CancelButton onClick={cancel} />}
      </Row>
      <ErrorAlert of={failed} />
      <MergePrompt after={[failed]} />
    </>
  )
}
