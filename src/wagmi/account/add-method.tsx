import { type ReactElement, useState } from 'react'
import { hasWallet } from '../../client/state/auth-view.js'
import { useAuthContext } from '../auth-context.js'
import { Button, CancelButton } from '../controls.js'
import { EmailSteps } from '../email-form.js'
import { Icon } from '../icons/icon.js'
import { MethodIcon } from '../icons/method-icon.js'
import { useInternals } from '../internals.js'
import { useTexts } from '../texts/texts-provider.js'
import { AddWallet, type AddWalletProps } from './add-wallet.js'

/** One button that unfolds the kinds of method, and then the steps of the chosen one. */
export function AddMethod(props: AddWalletProps): ReactElement {
  const { account, user } = props
  const { config, canUsePasskeys } = useAuthContext()
  const { wallet, linkedAddress } = useInternals().state
  const texts = useTexts()
  const { email, addingWallet, pending } = account
  // Tied to the number of methods, so that it closes once one has been added.
  const count = user.authMethods.length
  const [opened, setOpened] = useState<{ part: 'list' | 'email'; count: number }>()
  if (opened && opened.count !== count) setOpened(undefined)
  const listing = opened?.part === 'list'
  const addingEmail = opened?.part === 'email' || email.sentTo !== null || email.error !== null
  const unlinked =
    wallet !== null &&
    config?.chains.length !== 0 &&
    wallet.address !== linkedAddress &&
    !hasWallet(user, wallet.address)
  const showWallet = addingWallet || (unlinked && !listing && !addingEmail)
  const providers = config?.oauthProviders.filter((provider) =>
    user.authMethods.every(({ type }) => type !== provider),
  )

  function show(part?: 'list' | 'email'): void {
    setOpened(part && { part, count })
    email.reset()
  }

  const option = (type: string, label: string, onClick: () => void): ReactElement => (
    <Button
      key={type}
      look="option"
      data-provider={providers?.find((provider) => provider === type)}
      aria-label={label}
      disabled={pending !== null}
      onClick={onClick}
    >
      <MethodIcon type={type} />
      {texts.methodName(type)}
    </Button>
  )

  return (
    <div className="siwegate-stack">
      {showWallet && <AddWallet {...props} />}
      {addingEmail && (
        <div className="siwegate-stack siwegate-inset">
          <EmailSteps flow={email} autoFocus />
          {email.sentTo === null && <CancelButton onClick={() => show()} />}
        </div>
      )}
      {!addingWallet && !addingEmail && (
        <Button aria-expanded={listing} onClick={() => show(listing ? undefined : 'list')}>
          <Icon name="plus" />
          {texts.addMethod}
        </Button>
      )}
      {listing && (
        <div className="siwegate-options">
          {option('WEB3_WALLET', texts.addWallet, () => account.addWallet().then(() => show()))}
          {canUsePasskeys && option('PASSKEY', texts.addPasskey, () => account.linkPasskey?.())}
          {config?.email && option('EMAIL', texts.addEmail, () => show('email'))}
          {providers?.map((provider) =>
            option(provider, texts.addProvider(texts.methodName(provider)), () =>
              account.linkOAuth(provider),
            ),
          )}
        </div>
      )}
    </div>
  )
}
