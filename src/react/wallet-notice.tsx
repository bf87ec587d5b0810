import type { ReactElement } from 'react'
import { useSwitchChain } from 'wagmi'
import { AuthClientError } from '../client/api/errors.js'
import type { Texts } from '../shared/english.js'
import { type AuthContextValue, useAuthContext } from '../wagmi/auth-context.js'
import { Alert, Button, Status } from '../wagmi/controls.js'
import { SignedOutNotice } from '../wagmi/signed-out-notice.js'
import { ErrorAlert, failedWith } from '../wagmi/texts/error-alert.js'
import { useTexts } from '../wagmi/texts/texts-provider.js'

interface WalletNoticeProps {
  wrongNetwork: boolean
  /** The visitor chose Cancel. */
  cancelled: boolean
}

/** Says in plain words where a wallet sign-in stands. Email and OAuth failures show beside their own controls. */
export function WalletNotice({ wrongNetwork, cancelled }: WalletNoticeProps): ReactElement {
  const auth = useAuthContext()
  const texts = useTexts()
  const { chains, switchChain, error: switchError } = useSwitchChain()
  const { status, signInMethod } = auth
  const error = status === 'ERROR' && (signInMethod ?? 'wallet') === 'wallet' ? auth.error : null
  const details = error instanceof AuthClientError ? error : undefined
  const provenOn = chains.filter(({ id }) => details?.chains?.includes(`eip155:${id}`))
  const restoreFailed =
    error && signInMethod === null && !['UNAUTHORIZED', 'WALLET_NOT_CONNECTED'].includes(details?.code ?? '')

  return (
    <>
      <SignedOutNotice />
      <Status>
        {wrongNetwork && !auth.isAuthenticated ? texts.switchToSignIn : !cancelled && progress(auth, texts)}
      </Status>
      <ErrorAlert of={failedWith(error)} after={restoreFailed ? texts.sessionKept : undefined} />
      {restoreFailed && <Button onClick={auth.restoreAuth}>{texts.tryAgain}</Button>}
      {provenOn.map(({ id, name }) => (
        <Button key={id} onClick={() => switchChain({ chainId: id })}>
          {texts.switchTo(name)}
        </Button>
      ))}
      {provenOn.length > 0 && switchError && <Alert>{texts.notSwitched}</Alert>}
    </>
  )
}

function progress(
  { status, isLoading, signInMethod, awaitingApproval }: AuthContextValue,
  texts: Texts,
): string | undefined {
  if (awaitingApproval) return texts.ownersMustApprove
  if (status === 'WAITING_FOR_WALLET') {
    return isLoading ? texts.reconnecting : texts.unlockWallet
  }
  if (signInMethod !== 'wallet') return undefined
  if (status === 'AUTHENTICATING') return texts.confirmInWallet
  return status === 'REJECTED' ? texts.declined : undefined
}
