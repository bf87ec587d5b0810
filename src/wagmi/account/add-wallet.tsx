import { type ReactElement, useState } from 'react'
import { useConfig } from 'wagmi'
import type { User } from '../../client/api/api-types.js'
import { readClaims } from '../../client/api/token-claims.js'
import { hasWallet } from '../../client/state/auth-view.js'
import { useAuthContext } from '../auth-context.js'
import { Button, CancelButton, Row, Signer, Status } from '../controls.js'
import { useInternals } from '../internals.js'
import { shortAddress } from '../labels.js'
import { useTexts } from '../texts/texts-provider.js'
import { disconnectAll } from '../use-wallets.js'
import { AddSolanaWallet } from './add-solana-wallet.js'
import type { AuthAccount } from './use-auth-account.js'
import { WalletChoice } from './wallet-choice.js'

export interface AddWalletProps {
  account: AuthAccount
  user: User
  onChooseWallet: (() => void) | undefined
}

/** Walks from "Add wallet" to a signature, and offers a wallet that was connected during an email session. */
export function AddWallet({ account, user, onChooseWallet }: AddWalletProps): ReactElement {
  const { wallet, token } = useInternals().state
  const { awaitingApproval, config, solanaWallets } = useAuthContext()
  const wagmi = useConfig()
  const texts = useTexts()
  const signing = account.pending === 'linkWallet' || account.pending === 'linkSolanaWallet'
  const [solanaName, setSolanaName] = useState<string>()
  const asked =
    account.pending === 'linkWallet' ? wallet : solanaWallets?.find(({ name }) => name === solanaName)
  const signer = signing && asked?.address
  const isNew = wallet !== null && !hasWallet(user, wallet.address)
  // A contract wallet can have other owners on another chain, so it is linked chain by chain.
  const onAnotherChain = wallet !== null && !isNew && wallet.chainId !== readClaims(token)?.chain_id

  function instruction(): string {
    if (signing) return awaitingApproval ? texts.ownersMustApprove : texts.confirmLink
    if (!wallet) return texts.connectToAdd
    return (isNew ? texts.notLinked : texts.alreadyLinked)(shortAddress(wallet.address))
  }

  function linkSolana(name: string): void {
    setSolanaName(name)
    void account.linkSolanaWallet(name)
  }

  const solana = config?.solana && account.addingWallet && (
    <AddSolanaWallet user={user} disabled={account.pending !== null} onChoose={linkSolana} />
  )
  if (config?.chains.length === 0) {
    return (
      <div className="siwegate-stack siwegate-inset">
        <Status>
          <Signer address={signer}>{signing ? texts.confirmLink : texts.connectToAdd}</Signer>
        </Status>
        {solana}
        <Row>
          <CancelButton onClick={account.cancel} />
        </Row>
      </div>
    )
  }

  return (
    <div className="siwegate-stack siwegate-inset">
      <Status>
        <Signer address={signer}>{instruction()}</Signer>
      </Status>
      {!wallet && !onChooseWallet && <WalletChoice />}
      <Row>
        {!wallet && onChooseWallet && (
          <Button look="primary" onClick={() => onChooseWallet()}>
            {texts.chooseWallet}
          </Button>
        )}
        {isNew && (
          <Button look="primary" busy={signing} onClick={account.linkWallet}>
            {texts.linkWallet}
          </Button>
        )}
        {wallet && (
          <Button disabled={signing} onClick={() => disconnectAll(wagmi)}>
            {texts.disconnectIt}
          </Button>
        )}
        {onAnotherChain && (
          <Button busy={signing} onClick={account.linkWallet}>
            {texts.linkOnNetwork}
          </Button>
        )}
        {(account.addingWallet || signing) && <CancelButton onClick={account.cancel} />}
      </Row>
      {solana && Boolean(solanaWallets?.length) && <p className="siwegate-divider">{texts.or}</p>}
      {solana}
    </div>
  )
}
