import { type ReactElement, useEffect, useRef } from 'react'
import type { User } from '../../client/api/api-types.js'
import { AccountPrompts } from '../account/account-prompts.js'
import { AddWallet } from '../account/add-wallet.js'
import { useAuthAccount } from '../account/use-auth-account.js'
import { useSessionKeptAtUnmount } from '../account/use-session-kept.js'
import { Button } from '../controls.js'
import { useTexts } from '../texts/texts-provider.js'

interface AnotherWalletProps {
  user: User
  onChooseWallet: (() => void) | undefined
}

/** The account panel's steps for adding a wallet, begun as it mounts. */
export function AnotherWallet({ user, onChooseWallet }: AnotherWalletProps): ReactElement {
  useSessionKeptAtUnmount()
  const account = useAuthAccount()
  const texts = useTexts()
  const { addingWallet, pending } = account

  const begun = useRef(false)
  useEffect(() => {
    if (!begun.current) void account.addWallet()
    begun.current = true
  })

  // The steps take the place of the control that had the focus.
  const box = useRef<HTMLDivElement>(null)
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is a change of step that loses the focus
  useEffect(() => {
    if (document.activeElement === document.body) box.current?.querySelector('button')?.focus()
  }, [addingWallet])

  return (
    <div className="siwegate-stack" ref={box}>
      {addingWallet ? (
        <AddWallet account={account} user={user} onChooseWallet={onChooseWallet} />
      ) : (
        <Button look="primary" busy={pending !== null} onClick={account.addWallet}>
          {texts.addAnotherWallet}
        </Button>
      )}
      <AccountPrompts account={account} onChooseWallet={onChooseWallet} />
    </div>
  )
}
