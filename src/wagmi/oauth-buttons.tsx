import { type ReactElement, useState } from 'react'
import type { OAuthProvider } from '../client/api/api-types.js'
import { useAuthContext } from './auth-context.js'
import { Button, type ButtonProps, classNames, Status } from './controls.js'
import { MethodIcon } from './icons/method-icon.js'
import { ErrorAlert, failedWith } from './texts/error-alert.js'
import { useTexts } from './texts/texts-provider.js'

export interface OAuthButtonsProps {
  /** Which providers to show, and in what order. Default: all that the server has set up. */
  providers?: OAuthProvider[]
  /** Draws each provider's logo. Default: false, since an app may add its own by `data-provider`. */
  logos?: boolean
  className?: string
}

/** A sign-in button per provider, and the outcome when the user comes back without a session. */
export function OAuthButtons({
  providers,
  logos = false,
  className,
}: OAuthButtonsProps): ReactElement | null {
  const { config, status, signInMethod, error, signInWithOAuth } = useAuthContext()
  const texts = useTexts()
  const [chosen, setChosen] = useState<OAuthProvider>()
  const available = config?.oauthProviders ?? []
  const shown = providers?.filter((provider) => available.includes(provider)) ?? available
  const busy = signInMethod === 'oauth' && status === 'AUTHENTICATING'
  if (shown.length === 0 && signInMethod !== 'oauth') return null

  function choose(provider: OAuthProvider): void {
    setChosen(provider)
    void signInWithOAuth(provider)
  }

  return (
    <div className={classNames('siwegate-stack', className)}>
      {signInMethod === 'oauth' && <ErrorAlert of={failedWith(error)} />}
      {shown.map((provider) => (
        <ProviderButton
          key={provider}
          provider={provider}
          logo={logos}
          busy={busy && provider === chosen}
          disabled={status === 'RESTORING'}
          onClick={() => choose(provider)}
        />
      ))}
      <Status>{busy && !chosen && texts.finishing}</Status>
    </div>
  )
}

interface ProviderButtonProps extends ButtonProps {
  provider: OAuthProvider
  /** How much it says beside its logo. */
  says?: 'sentence' | 'name' | 'nothing'
  logo?: boolean
}

export function ProviderButton({
  provider,
  says = 'sentence',
  logo = true,
  ...props
}: ProviderButtonProps): ReactElement {
  const texts = useTexts()
  const name = texts.methodName(provider)
  const sentence = texts.continueWith(name)
  return (
    <Button
      data-provider={provider}
      aria-label={sentence}
      title={says === 'nothing' ? name : undefined}
      {...props}
    >
      {logo && <MethodIcon type={provider} />}
      {{ sentence, name, nothing: null }[says]}
    </Button>
  )
}
