import type { ReactElement } from 'react'
import type { SolanaWallet } from '../../client/state/auth-view.js'
import { useAuthContext } from '../auth-context.js'
import { useInternals } from '../internals.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { GetWallet, WalletButton } from '../wallet-list.js'

interface SolanaWalletsProps {
  onChoose(wallet: SolanaWallet): void
  /** The site takes no Ethereum wallet. */
  alone?: boolean
  disabled?: boolean
}

/** A button for each Solana wallet in this browser. Render it only while Solana is on. */
export function SolanaWallets({ onChoose, alone, disabled = false }: SolanaWalletsProps): ReactElement {
  const { solanaWallets } = useAuthContext()
  const { solanaError } = useInternals().loaded
  return (
    <>
      {solanaWallets?.map((wallet) => (
        <WalletButton
          key={wallet.name}
          wallet={wallet}
          chain="Solana"
          disabled={disabled}
          onClick={() => onChoose(wallet)}
        />
      ))}
      {alone && solanaWallets?.length === 0 && <GetWallet solanaOnly />}
      <ErrorAlert of={failedWith(solanaError)} />
    </>
  )
}
