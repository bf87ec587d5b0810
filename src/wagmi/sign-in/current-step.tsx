import type { ReactElement } from 'react'
import { useAuthContext } from '../auth-context.js'
import { Button, CancelButton } from '../controls.js'
import { CodeStep } from '../email-form.js'
import { Icon } from '../icons/icon.js'
import { MethodIcon } from '../icons/method-icon.js'
import { shortAddress } from '../labels.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { type Branding, ChooseStep } from './choose-step.js'
import { Step } from './step.js'
import type { SignInSteps } from './use-sign-in-steps.js'
import { NetworkStep, WalletStep } from './wallet-step.js'

export function CurrentStep({ steps, ...branding }: Branding & { steps: SignInSteps }): ReactElement {
  const { status, error, user, walletAddress, solanaAddress, restoreAuth, logout } = useAuthContext()
  const texts = useTexts()
  const { email, provider, back } = steps
  const address = walletAddress ?? solanaAddress

  switch (steps.step) {
    case 'choose':
      return <ChooseStep steps={steps} {...branding} />
    case 'wallet':
      return <WalletStep steps={steps} />
    case 'network':
      return <NetworkStep steps={steps} />
    case 'code':
      return (
        <Step
          picture={<Icon name="mail" />}
          title={texts.checkEmail}
          message={texts.codeSentTo(<strong dir="ltr">{email.sentTo}</strong>)}
          onBack={back}
        >
          <CodeStep flow={email} compact />
        </Step>
      )
    case 'provider':
      return (
        <Step
          picture={<MethodIcon type={provider ?? ''} />}
          mood="busy"
          title={provider ? texts.leavingFor(texts.methodName(provider)) : texts.finishing}
        >
          <CancelButton onClick={back} />
        </Step>
      )
    case 'restoring':
      return (
        <Step
          picture={<Icon name="key" />}
          mood="busy"
          title={texts.welcomeBack}
          message={status === 'RESTORING' ? texts.restoring : texts.reconnecting}
          onBack={status === 'RESTORING' ? undefined : back}
        />
      )
    case 'offline':
      return (
        <Step
          picture={<Icon name="pause" />}
          mood="busy"
          title={texts.offline}
          alert={<ErrorAlert of={failedWith(error)} after={texts.sessionKept} calm />}
        >
          <Button onClick={restoreAuth}>{texts.tryAgain}</Button>
          <Button look="quiet" onClick={logout}>
            {texts.logOut}
          </Button>
        </Step>
      )
    case 'done':
      return (
        <Step
          picture={<Icon name="check" />}
          mood="done"
          title={texts.signedIn}
          message={user?.ensName ?? (address && shortAddress(address))}
        />
      )
  }
}
