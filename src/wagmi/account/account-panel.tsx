import { type ReactElement, useState } from 'react'
import { useAuthContext } from '../auth-context.js'
import { classNames, Status } from '../controls.js'
import { keepFocus } from '../keep-focus.js'
import { useTexts } from '../texts/texts-provider.js'
import { AccountSections } from './account-sections.js'
import { Profile } from './profile.js'

export interface AccountPanelProps {
  /** Opens the app's own wallet dialog, such as AppKit's or ConnectKit's, for adding a wallet. */
  onChooseWallet?: () => void
  /** The account has been deleted. For an app that takes the panel away at a logout, and so must say so itself. */
  onDeleted?: () => void
  className?: string
}

/** Sign-in methods, sessions and account deletion. Signed out, it shows only that a deletion is done. */
export function AccountPanel(props: AccountPanelProps): ReactElement | null {
  const { isAuthenticated } = useAuthContext()
  const texts = useTexts()
  const [deleted, setDeleted] = useState<'now' | 'seen'>()
  if (deleted === 'now' && !isAuthenticated) setDeleted('seen')
  if (deleted === 'seen' && isAuthenticated) setDeleted(undefined)

  function onDeleted(): void {
    setDeleted('now')
    props.onDeleted?.()
  }

  if (isAuthenticated) return <Panel {...props} onDeleted={onDeleted} />
  if (!deleted) return null
  return (
    <p className={classNames('siwegate-inset', props.className)} role="status">
      {texts.deleted}
    </p>
  )
}

function Panel({ className, ...props }: AccountPanelProps): ReactElement {
  const { user } = useAuthContext()
  const texts = useTexts()
  return (
    <div className={classNames('siwegate-account', className)} ref={keepFocus}>
      <Profile user={user} />
      <Status>{!user && texts.loadingAccount}</Status>
      <AccountSections {...props} />
    </div>
  )
}
