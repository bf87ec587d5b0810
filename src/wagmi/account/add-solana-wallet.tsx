import type { ReactElement } from 'react'
import type { User } from '../../client/api/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { Hint } from '../controls.js'
import { shortAddress } from '../labels.js'
import { SolanaWallets } from '../sign-in/solana-wallets.js'
import { useTexts } from '../texts/texts-provider.js'
import type { AuthAccount } from './use-auth-account.js'

/** One tap links the account that a Solana wallet is on. */
export function AddSolanaWallet({ account, user }: { account: AuthAccount; user: User }): ReactElement {
  const { config, solanaWallets } = useAuthContext()
  const texts = useTexts()
  const linked = solanaWallets?.find(({ address }) =>
    user.authMethods.some(({ identifier }) => identifier === address),
  )
  return (
    <>
      <SolanaWallets
        alone={config?.chains.length === 0}
        disabled={account.pending !== null}
        onChoose={({ name }) => account.linkSolanaWallet(name)}
      />
      {linked?.address && <Hint>{texts.solanaAlreadyLinked(shortAddress(linked.address), linked.name)}</Hint>}
    </>
  )
}
