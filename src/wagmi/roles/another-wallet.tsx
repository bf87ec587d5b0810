import { type ReactElement, useEffect, useRef } from 'react'
import type { User } from '../../client/api/api-types.js'
import { AddWallet } from '../account/add-wallet.js'
import { FreshProofDialog } from '../account/fresh-proof-dialog.js'
import { MergePrompt } from '../account/merge-prompt.js'
import { useAuthAccount } from '../account/use-auth-account.js'
import { Button } from '../controls.js'
import { useInternals } from '../internals.js'
import { ErrorAlert } from '../texts/error-alert.js'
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
  const { addingWallet, pending, freshProof } = account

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
      <ErrorAlert of={account} />
      <MergePrompt after={[account]} confirm={account.confirmMerge} />
      {freshProof && <FreshProofDialog request={freshProof} methods={user.authMethods} />}
    </div>
  )
}

/**
 * The role can come while a wallet that is not linked yet is connected. That then counts as Cancel, and not as a
 * change of user. It has to run before the account's own clean-up.
 */
function useSessionKeptAtUnmount(): void {
  const { store, linking } = useInternals().controller
  useEffect(
    () => () => {
      const { wallet, session } = store.state
      if (store.state.linking && wallet && wallet.address !== session?.wallet) linking.giveUp(wallet.address)
    },
    [store, linking],
  )
}
