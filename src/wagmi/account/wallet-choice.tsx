import type { ReactElement } from 'react'
import { type Connector, useConfig } from 'wagmi'
import { connect } from 'wagmi/actions'
import { toWalletError } from '../../client/methods/wallet/wallet-error.js'
import { type AuthResult, failure } from '../../client/state/auth-result.js'
import { useAuthContext } from '../auth-context.js'
import { ErrorAlert } from '../texts/error-alert.js'
import { useAction } from '../use-action.js'
import { useWallets } from '../use-wallets.js'
import { GetWallet, WalletButton } from '../wallet-list.js'

/** A button for each of wagmi's connectors, for an app that has no wallet dialog of its own. */
export function WalletChoice(): ReactElement | null {
  const wagmi = useConfig()
  const wallets = useWallets()
  const hasSolana = Boolean(useAuthContext().solanaWallets?.length)
  const { pending, failed, run } = useAction<Connector>()

  const choose = (connector: Connector): Promise<AuthResult> =>
    connect(wagmi, { connector }).then(
      () => ({ success: true }),
      (cause: unknown) => failure(toWalletError(cause, 'connect')),
    )

  if (wallets?.length === 0) return hasSolana ? null : <GetWallet />
  return (
    <>
      {wallets?.map((wallet) => (
        <WalletButton
          key={wallet.connector.uid}
          wallet={wallet}
          chain={hasSolana ? 'Ethereum' : undefined}
          busy={pending === wallet.connector}
          onClick={() => run(wallet.connector, choose(wallet.connector))}
        />
      ))}
      <ErrorAlert of={failed} />
    </>
  )
}
