import type { ReactElement } from 'react'
import { useConfig } from 'wagmi'
import type { AuthMethod, AuthMethodType } from '../../client/api/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { Button, CancelButton, Status } from '../controls.js'
import { Dialog } from '../dialog.js'
import { CodeStep } from '../email-form.js'
import { WalletIcon } from '../icons/icon.js'
import { MethodIcon } from '../icons/method-icon.js'
import { useInternals } from '../internals.js'
import { ErrorAlert } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { disconnectAll } from '../use-wallets.js'
import type { FreshProofRequest } from './use-fresh-proof.js'
import { WalletChoice } from './wallet-choice.js'

interface FreshProofDialogProps {
  request: FreshProofRequest
  methods: AuthMethod[]
  onChooseWallet: (() => void) | undefined
}

export function FreshProofDialog(props: FreshProofDialogProps): ReactElement {
  const { request, methods } = props
  const texts = useTexts()
  const { wallet } = useInternals().state
  /** A session can outlast its wallet's connection, and the wallet may be the only way to confirm. */
  const toConnect = !wallet && methods.some(({ type }) => type === 'WEB3_WALLET')
  return (
    <Dialog
      title={texts.confirmItIsYou}
      hint={texts.needsFreshProof}
      modal={!request.pending && !toConnect}
      onClose={request.cancel}
    >
      {request.withEmail.sentTo ? (
        <CodeStep flow={request.withEmail} />
      ) : (
        <Choices {...props} toConnect={toConnect} />
      )}
      <CancelButton onClick={request.cancel} />
    </Dialog>
  )
}

function Choices(props: FreshProofDialogProps & { toConnect: boolean }): ReactElement {
  const { request, methods, toConnect, onChooseWallet } = props
  const { config, awaitingApproval, solanaWallets } = useAuthContext()
  const texts = useTexts()
  const { withWallet, withEmail, withOAuth, withPasskey, pending } = request
  const has = (wanted: AuthMethodType): boolean => methods.some(({ type }) => type === wanted)
  const wagmi = useConfig()
  // At any other time, disconnecting could end the session.
  const inTheWay = useInternals().state.linking && has('WEB3_WALLET') && !withWallet && !toConnect
  const emails = methods.filter(({ type }) => type === 'EMAIL' && config?.email)

  return (
    <>
      {withWallet && (
        <Button look="primary" busy={pending} onClick={withWallet}>
          {texts.confirmWithWallet}
        </Button>
      )}
      {withPasskey && (
        <Button look={withWallet ? 'plain' : 'primary'} disabled={pending} onClick={withPasskey}>
          <MethodIcon type="PASSKEY" />
          {texts.confirmWithPasskey}
        </Button>
      )}
      {has('SOLANA_WALLET') &&
        solanaWallets?.map((wallet) => (
          <Button key={wallet.name} disabled={pending} onClick={() => request.withSolanaWallet(wallet)}>
            <WalletIcon src={wallet.icon} />
            {texts.confirmWith(texts.walletOnChain(wallet.name, 'Solana'))}
          </Button>
        ))}
      {emails.map(({ id, identifier }) => (
        <Button key={id} busy={withEmail.pending === 'send'} onClick={() => withEmail.send(identifier)}>
          {texts.emailCodeTo(identifier)}
        </Button>
      ))}
      {config?.oauthProviders.filter(has).map((provider) => (
        <Button
          key={provider}
          data-provider={provider}
          disabled={pending}
          onClick={() => withOAuth(provider)}
        >
          <MethodIcon type={provider} />
          {texts.confirmWith(texts.methodName(provider))}
        </Button>
      ))}
      <Status>
        {awaitingApproval && texts.ownersMustApprove}
        {((!withWallet && has('WEB3_WALLET')) || (solanaWallets?.length === 0 && has('SOLANA_WALLET'))) &&
          texts.connectLinkedWallet}
      </Status>
      {inTheWay && <Button onClick={() => disconnectAll(wagmi)}>{texts.disconnect}</Button>}
      {toConnect &&
        (onChooseWallet ? (
          <Button onClick={() => onChooseWallet()}>{texts.chooseWallet}</Button>
        ) : (
          <WalletChoice />
        ))}
      <ErrorAlert of={request.error ? request : withEmail} />
    </>
  )
}
