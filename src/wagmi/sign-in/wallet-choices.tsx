import { type ReactElement, useEffect, useRef, useState } from 'react'
import { useConfig } from 'wagmi'
import { useAuthContext } from '../auth-context.js'
import { Button, Hint } from '../controls.js'
import { Icon, WalletIcon } from '../icons/icon.js'
import { useInternals } from '../internals.js'
import { shortAddress } from '../labels.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { disconnectAll } from '../use-wallets.js'
import { GetWallet, WalletButton } from '../wallet-list.js'
import type { SignInSteps } from './use-sign-in-steps.js'

/** With more, the other ways in would be below a phone's screen. */
const MAX_ROWS = 4

/** The wallets of both chains, the last used first, and the ways to one that is not in this browser. */
export function WalletChoices({ steps }: { steps: SignInSteps }): ReactElement {
  const { wallets, connected, signInWith, chooseWallet } = steps
  const texts = useTexts()
  const { config, solanaWallets } = useAuthContext()
  const { solanaError } = useInternals().loaded
  const chain = solanaWallets?.length ? 'Ethereum' : undefined
  const solanaLastUsed = solanaWallets?.[0]?.lastUsed
  const solanaOnly = config?.chains.length === 0

  const solana = (solanaWallets ?? []).map((wallet) => (
    <WalletButton key={wallet.name} wallet={wallet} chain="Solana" onClick={() => signInWith(wallet)} />
  ))
  const ethereum = (wallets ?? [])
    // The app's own dialog has the wallets that are elsewhere.
    .filter(({ installed }) => installed || !chooseWallet)
    .filter(({ connector }) => connector.id !== connected?.connector.id)
    .map((wallet) => (
      <WalletButton
        key={wallet.connector.uid}
        wallet={solanaLastUsed ? { ...wallet, lastUsed: false } : wallet}
        chain={chain}
        onClick={() => signInWith(wallet)}
      />
    ))
  if (connected)
    ethereum.unshift(
      <Connected key="connected" wallet={connected} chain={chain} onSignIn={() => signInWith(connected)} />,
    )
  const rows = solanaOnly ? solana : solanaLastUsed ? [...solana, ...ethereum] : [...ethereum, ...solana]

  const noSolana = !config?.solana || solanaWallets?.length === 0
  const noEthereum = solanaOnly || (!connected && wallets?.every(({ installed }) => !installed))
  const dialogHasMore = config?.walletConnectProjectId || wallets?.some(({ installed }) => !installed)
  const opener = chooseWallet && !solanaOnly && (
    <Button
      look={dialogHasMore ? (rows.length === 0 ? 'primary' : 'option') : 'quiet'}
      aria-haspopup="dialog"
      onClick={chooseWallet}
    >
      {dialogHasMore && <Icon name="wallet" />}
      {texts.connectWallet}
    </Button>
  )

  return (
    <>
      <Folded rows={rows} />
      {config?.solana && <ErrorAlert of={failedWith(solanaError)} />}
      {dialogHasMore && opener}
      {noEthereum && noSolana && <GetWallet solanaOnly={solanaOnly} />}
      {!dialogHasMore && opener}
    </>
  )
}

function Folded({ rows }: { rows: ReactElement[] }): ReactElement {
  const texts = useTexts()
  const [unfolded, setUnfolded] = useState(false)
  const lastShown = useRef<Element | null>(null)
  useEffect(() => {
    if (unfolded) (lastShown.current?.nextElementSibling as HTMLElement | null)?.focus()
  }, [unfolded])

  const folded = !unfolded && rows.length > MAX_ROWS
  return (
    <>
      {folded ? rows.slice(0, MAX_ROWS - 1) : rows}
      {folded && (
        <Button
          look="option"
          onClick={({ currentTarget }) => {
            lastShown.current = currentTarget.previousElementSibling
            setUnfolded(true)
          }}
        >
          <Icon name="plus" />
          {texts.showAllWallets(rows.length)}
        </Button>
      )}
    </>
  )
}

interface ConnectedProps {
  wallet: NonNullable<SignInSteps['connected']>
  chain: string | undefined
  onSignIn(): void
}

function Connected({ wallet, chain, onSignIn }: ConnectedProps): ReactElement {
  const texts = useTexts()
  const wagmi = useConfig()
  return (
    <div className="siwegate-connected">
      <WalletIcon src={wallet.icon} />
      <div>
        <strong>{wallet.name}</strong>
        <Hint>{(chain ? `${chain} · ` : '') + shortAddress(wallet.address)}</Hint>
      </div>
      <Button look="primary" onClick={onSignIn}>
        {texts.signIn}
      </Button>
      <Button
        look="icon"
        aria-label={texts.disconnect}
        title={texts.disconnect}
        onClick={() => disconnectAll(wagmi)}
      >
        <Icon name="close" />
      </Button>
    </div>
  )
}
