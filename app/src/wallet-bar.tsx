import type { ReactElement } from 'react'
import { useAuthContext } from 'siwegate/wagmi'
import { useAccount, useChains } from 'wagmi'
import { shortAddress } from '../ui/address.js'
import { Button } from '../ui/controls.js'
import { texts } from './texts.js'
import type { OpenDialog } from './use-rainbow-kit.js'

/** The connected wallet and its network. `ConnectWallet` would load RainbowKit before anyone asks for it. */
export function WalletBar({ open }: { open: OpenDialog }): ReactElement {
  const { address, chainId, connector } = useAccount()
  const { status, user, walletAddress, solanaAddress } = useAuthContext()
  const own = walletAddress ?? solanaAddress
  const chain = useChains().find(({ id }) => id === chainId)
  // A second address above the account's own would leave in doubt who is signed in.
  const label = address && (own && own !== address.toLowerCase() ? connector?.name : shortAddress(address))
  const opens = (dialog: Parameters<OpenDialog>[0], label: string): ReactElement => (
    <Button aria-haspopup="dialog" look={address && !chain ? 'danger' : 'plain'} onClick={() => open(dialog)}>
      {label}
    </Button>
  )

  return (
    <div className="siwegate siwegate-row" data-auth-status={status}>
      {address && opens('chain', chain?.name ?? texts.wrongNetwork)}
      {label && chain && opens('account', label)}
      {!address && user && !solanaAddress && opens('connect', texts.connectWallet)}
    </div>
  )
}
