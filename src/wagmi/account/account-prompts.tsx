import type { ReactElement } from 'react'
import { useAuthContext } from '../auth-context.js'
import { ErrorAlert } from '../texts/error-alert.js'
import { FreshProofDialog } from './fresh-proof-dialog.js'
import { MergePrompt } from './merge-prompt.js'
import type { AuthAccount } from './use-auth-account.js'

interface AccountPromptsProps {
  account: AuthAccount
  onChooseWallet: (() => void) | undefined
}

/** What a change to the account may lead to: an error, an offer to merge, or the need for a fresh proof. */
export function AccountPrompts({ account, onChooseWallet }: AccountPromptsProps): ReactElement {
  const { error, mergeOffer } = useAuthContext()
  const { user, freshProof } = account
  return (
    <>
      {!mergeOffer && <ErrorAlert of={account} />}
      <MergePrompt after={[account, account.email, error]} confirm={account.confirmMerge} />
      {user && freshProof && (
        <FreshProofDialog request={freshProof} methods={user.authMethods} onChooseWallet={onChooseWallet} />
      )}
    </>
  )
}
