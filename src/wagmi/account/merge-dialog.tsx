import type { ReactElement } from 'react'
import type { MergeOffer } from '../../client/api/api-types.js'
import type { AuthResult } from '../../client/state/auth-result.js'
import { Button, Row } from '../controls.js'
import { Dialog } from '../dialog.js'
import { useInternals } from '../internals.js'
import { describeMethod } from '../labels.js'
import { ErrorAlert } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { useAction } from '../use-action.js'

/** These say nothing against the proof or the merge. */
const WORTH_ANOTHER_TRY = [
  'NETWORK_ERROR',
  'SERVICE_UNAVAILABLE',
  'RPC_UNAVAILABLE',
  'RATE_LIMITED',
  'INTERNAL_ERROR',
]

export interface MergeHandlers {
  /** For a parent that can ask for a fresh proof. */
  confirm?: () => Promise<AuthResult>
  onMerged?: () => void
}

/** Says what a merge would end, and asks. */
export function MergeDialog({
  offer,
  confirm,
  onMerged,
}: MergeHandlers & { offer: MergeOffer }): ReactElement | null {
  const { merges } = useInternals().controller
  const texts = useTexts()
  const { pending, failed, run } = useAction<true>()
  const possible = !failed.errorCode || WORTH_ANOTHER_TRY.includes(failed.errorCode)

  async function merge(): Promise<void> {
    if ((await run(true, (confirm ?? merges.confirm)())).success) onMerged?.()
  }

  // A modal dialog would block the wallet, if a fresh proof is needed. And a merge under way cannot be declined.
  if (pending) return null
  return (
    <div className="siwegate siwegate-layer">
      <Dialog
        title={texts.mergeTitle}
        hint={texts.mergeWarning(describeMethod(offer), texts.time(new Date(offer.createdAt)))}
        onClose={merges.decline}
      >
        <ErrorAlert of={failed} />
        <Row>
          <Button onClick={merges.decline}>{possible ? texts.keepBoth : texts.close}</Button>
          {possible && (
            <Button look="danger" onClick={merge}>
              {texts.confirmMerge}
            </Button>
          )}
        </Row>
      </Dialog>
    </div>
  )
}
