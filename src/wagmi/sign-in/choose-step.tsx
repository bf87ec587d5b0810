import type { ReactElement, ReactNode } from 'react'
import type { OAuthProvider } from '../../client/api/api-types.js'
import { PROVIDER_LOGOS } from '../../shared/pictures/provider-logos.js'
import { useAuthContext } from '../auth-context.js'
import { Alert, Button } from '../controls.js'
import { AddressStep } from '../email-form.js'
import { useInternals } from '../internals.js'
import { ProviderButton } from '../oauth-buttons.js'
import { SignedOutNotice } from '../signed-out-notice.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { PasskeyButton } from './passkey-button.js'
import { Step } from './step.js'
import type { SignInSteps } from './use-sign-in-steps.js'
import { WalletChoices } from './wallet-choices.js'

export interface Branding {
  /** Shown above the title, such as an `<img>`. */
  logo?: ReactNode
  termsUrl?: string | undefined
  privacyUrl?: string | undefined
}

interface ChooseStepProps extends Branding {
  steps: SignInSteps
}

export function ChooseStep({ steps, logo, termsUrl, privacyUrl }: ChooseStepProps): ReactElement {
  const { config, status, error, signInMethod, canUsePasskeys, restoreAuth } = useAuthContext()
  /** The other ways in are missing until the server has named them. */
  const unreached = useInternals().loaded.configSettled && !config
  const texts = useTexts()
  const providers = config?.oauthProviders ?? []
  // A wallet's failure has had its own step, and an email's shows at its field.
  const failed = error && signInMethod !== 'wallet' && signInMethod !== 'email'
  const intro = status === 'REJECTED' && signInMethod === 'passkey' ? texts.noPasskeyYet : texts.intro
  const link = (url: string | undefined, text: string): ReactNode =>
    url && (
      <a href={url} target="_blank" rel="noreferrer">
        {text}
      </a>
    )

  return (
    <Step
      picture={logo}
      title={config ? texts.signInTo(config.appName) : texts.signIn}
      message={status === 'WAITING_FOR_WALLET' ? texts.unlockWallet : intro}
      alert={
        failed ? <ErrorAlert of={failedWith(error)} /> : unreached && <Alert calm>{texts.keepsTrying}</Alert>
      }
    >
      <SignedOutNotice />
      {unreached && <Button onClick={restoreAuth}>{texts.tryAgainNow}</Button>}
      <WalletChoices steps={steps} />
      {(config?.email || canUsePasskeys || providers.length > 0) && (
        <p className="siwegate-divider">{texts.or}</p>
      )}
      {config?.email && (
        <AddressStep flow={steps.email} draft={steps.draft} withPasskeys={canUsePasskeys} compact />
      )}
      {canUsePasskeys && <PasskeyButton />}
      <Providers providers={providers} onChoose={steps.leaveFor} />
      {(termsUrl || privacyUrl) && (
        <p className="siwegate-legal">
          {texts.agreement(link(termsUrl, texts.terms), link(privacyUrl, texts.privacy))}
        </p>
      )}
    </Step>
  )
}

interface ProvidersProps {
  providers: OAuthProvider[]
  onChoose(provider: OAuthProvider): void
}

/** Those that a logo identifies share a row. */
function Providers({ providers, onChoose }: ProvidersProps): ReactElement {
  const withLogos = providers.filter((provider) => PROVIDER_LOGOS[provider])
  const inRow = withLogos.length > 1 ? withLogos : []
  const buttons = (shown: OAuthProvider[], says?: 'name' | 'nothing'): ReactElement[] =>
    shown.map((provider) => (
      <ProviderButton key={provider} provider={provider} says={says} onClick={() => onChoose(provider)} />
    ))
  return (
    <>
      {inRow.length > 0 && (
        <div className="siwegate-tiles">{buttons(inRow, inRow.length > 2 ? 'nothing' : 'name')}</div>
      )}
      {buttons(providers.filter((provider) => !inRow.includes(provider)))}
    </>
  )
}
