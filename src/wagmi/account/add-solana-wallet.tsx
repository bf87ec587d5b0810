import type { ReactElement } from 'react'
import type { User } from '../../client/api/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { Hint } from '../controls.js'
import { useInternals } from '../internals.js'
import { shortAddress } from '../labels.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { GetWallet, WalletButton } from '../wallet-list.js'

interface AddSolanaWalletProps {
  user: User
  disabled: boolean
  onChoose(name: string): void
}

/** One tap links the account that a Solana wallet is on. */
export function AddSolanaWallet({ user, disabled, onChoose }: AddSolanaWalletProps): ReactElement {
  const { config, solanaWallets } = useAuthContext()
  const { solanaError } = useInternals().loaded
  const texts = useTexts()
  const linked = solanaWallets?.find(({ address }) =>
    user.authMethods.some(({ identifier }) => identifier === address),
  )
  return (
    <>
      {solanaWallets?.map((wallet) => (
        <WalletButton
          key={wallet.name}
          wallet={wallet}
          chain="Solana"
          disabled={disabled}
          onClick={() => onChoose(wallet.name)}
        />
      ))}
      {config?.chains.length === 0 && solanaWallets?.length === 0 && <GetWallet solanaOnly />}
      <ErrorAlert of={failedWith(solanaError)} />
      {linked?.address && <Hint>{texts.solanaAlreadyLinked(shortAddress(linked.address), linked.name)}</Hint>}
    </>
  )
}
