import { type ReactElement, useEffect, useId, useRef } from 'react'
import { useAuthContext } from '../auth-context.js'
import { classNames } from '../controls.js'
import { Icon } from '../icons/icon.js'
import { useInternals } from '../internals.js'
import { keepFocus } from '../keep-focus.js'
import { describeMethod, namingMethods } from '../labels.js'
import { Step, TitleContext } from '../sign-in/step.js'
import { useTexts } from '../texts/texts-provider.js'
import { AccountPrompts } from './account-prompts.js'
import { AddWallet } from './add-wallet.js'
import { useAuthAccount } from './use-auth-account.js'
import { useSessionKeptAtUnmount } from './use-session-kept.js'

export interface AddWalletCardProps {
  /** The wallet has been added, or the visitor has given up. */
  onDone: () => void
  /** Opens the app's own wallet dialog. */
  onChooseWallet?: (() => void) | undefined
  /** Of the card's title. Default: 2. */
  headingLevel?: 1 | 2 | 3 | 4
  className?: string
}

/**
 * For a page whose one purpose is to add a wallet. Mount it with the page: it shows nothing to a visitor who is
 * signed out, and from the start no change of wallet ends their session.
 */
export function AddWalletCard(props: AddWalletCardProps): ReactElement | null {
  const { onDone, onChooseWallet, headingLevel = 2, className } = props
  useSessionKeptAtUnmount()
  const account = useAuthAccount()
  const { isAuthenticated } = useAuthContext()
  const { linking } = useInternals().controller
  const texts = useTexts()
  const id = useId()
  const { user, addingWallet } = account
  useEffect(() => linking.plan(), [linking])

  const stage = useRef<'waiting' | 'adding' | 'done'>('waiting')
  useEffect(() => {
    if (!isAuthenticated) stage.current = 'waiting'
    else if (stage.current === 'waiting' && user && addingWallet) {
      stage.current = 'adding'
      document.getElementById(id)?.focus()
      // Asks for a fresh proof now if one is needed, before the visitor leaves the wallet that can give it.
      void account.addWallet().then(({ errorCode }) => errorCode === 'CANCELLED' && account.cancel())
    } else if (stage.current === 'adding' && !addingWallet) {
      stage.current = 'done'
      onDone()
    }
  })

  if (!isAuthenticated) return null
  const [first] = namingMethods(user?.authMethods ?? [])
  return (
    <div className={classNames('siwegate-card', className)} data-step="add-wallet" ref={keepFocus}>
      <TitleContext.Provider value={{ id, level: headingLevel }}>
        <Step
          picture={<Icon name="wallet" />}
          title={texts.addWallet}
          message={first ? texts.signedInAs(describeMethod(first)) : texts.loadingAccount}
        >
          {user && addingWallet && (
            <AddWallet account={account} user={user} onChooseWallet={onChooseWallet} />
          )}
          <AccountPrompts account={account} onChooseWallet={onChooseWallet} />
        </Step>
      </TitleContext.Provider>
    </div>
  )
}
