import { type ReactElement, useState } from 'react'
import { useConfig } from 'wagmi'
import { switchChain } from 'wagmi/actions'
import { useAuthContext } from '../auth-context.js'
import { Alert, Button, CancelButton, Signer } from '../controls.js'
import { WalletIcon } from '../icons/icon.js'
import { SignedOutNotice } from '../signed-out-notice.js'
import { ErrorAlert } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { usePromptAgain } from '../use-prompt-again.js'
import { Step } from './step.js'
import type { SignInSteps } from './use-sign-in-steps.js'

/** Trying again would end the same way. */
const FINAL = ['RPC_NOT_CONFIGURED', 'ACCOUNT_DISABLED']

/** From the tap on a wallet to its answer. The buttons keep their places throughout. */
export function WalletStep({ steps }: { steps: SignInSteps }): ReactElement {
  const { target, connected, waiting, failed, back, signInWith } = steps
  const { awaitingApproval, cancel } = useAuthContext()
  const texts = useTexts()
  const [unanswered, restartWait] = usePromptAgain(waiting)
  const final = !waiting && FINAL.includes(failed.errorCode ?? '')
  /** The site's own rule, such as a token to hold. The visitor may meet it, and come back. */
  const refused = !waiting && failed.errorCode === 'SIGN_IN_REFUSED'
  const hasError = !waiting && failed.error && failed.errorCode !== 'USER_REJECTED'
  const isConnected = target && 'connector' in target && connected?.connector.id === target.connector.id
  const address = isConnected ? connected.address : target && !('connector' in target) && target.address

  function words(): [title: string, message: string] {
    if (failed.errorCode === 'ACCOUNT_DISABLED') return [texts.cannotSignIn, '']
    if (!waiting) return [texts.notSignedIn, texts.declined]
    if (awaitingApproval) return [texts.waitingForOwners, texts.ownersMustApprove]
    return [
      texts.confirmIn(target?.name ?? texts.yourWallet),
      address ? texts.signMessage : texts.approveConnection,
    ]
  }

  function again(): void {
    restartWait()
    if (unanswered) cancel()
    if (target) signInWith(target)
  }

  const [title, message] = words()
  return (
    <Step
      picture={<WalletIcon src={target?.icon} />}
      mood={waiting ? 'busy' : hasError && !refused ? 'failed' : undefined}
      title={title}
      message={<Signer address={address}>{message}</Signer>}
      alert={hasError && <ErrorAlert of={failed} calm={refused || undefined} />}
      onBack={back}
    >
      {!steps.tapped && <SignedOutNotice />}
      {!final && !awaitingApproval && (
        <Button look={waiting ? 'plain' : 'primary'} disabled={waiting && !unanswered} onClick={again}>
          {refused ? texts.tryAgain : texts.signIn}
        </Button>
      )}
      {waiting ? (
        <CancelButton onClick={steps.cancel} />
      ) : (
        <Button look={final ? 'primary' : 'quiet'} onClick={back}>
          {texts.chooseAnother}
        </Button>
      )}
    </Step>
  )
}

/** For a wallet on a network that it cannot sign in on. */
export function NetworkStep({ steps }: { steps: SignInSteps }): ReactElement {
  const { connected, networks, failed, back } = steps
  const texts = useTexts()
  const wagmi = useConfig()
  const [switching, setSwitching] = useState<'asked' | 'refused'>()
  const mismatch = failed.errorCode === 'WALLET_CHAIN_MISMATCH' && <ErrorAlert of={failed} />

  function switchTo(chainId: number): void {
    setSwitching('asked')
    switchChain(wagmi, { chainId }).then(
      () => setSwitching(undefined),
      () => setSwitching('refused'),
    )
  }

  return (
    <Step
      picture={<WalletIcon src={connected?.icon} />}
      mood={switching === 'asked' ? 'busy' : undefined}
      title={texts.wrongNetwork}
      message={switching ? texts.confirmLink : texts.switchToSignIn}
      alert={switching === 'refused' ? <Alert>{texts.notSwitched}</Alert> : mismatch}
      onBack={back}
    >
      {networks.map(({ id, name }, index) => (
        <Button key={id} look={index === 0 ? 'primary' : 'plain'} onClick={() => switchTo(id)}>
          {texts.switchTo(name)}
        </Button>
      ))}
    </Step>
  )
}
