import { type ReactElement, useState } from 'react'
import type { MergeOffer } from '../../client/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { OnDemandPart } from '../on-demand-part.js'
import type { MergeHandlers } from './merge-dialog.js'

interface MergePromptProps extends MergeHandlers {
  /** The failures of the links that the parent makes. */
  after: ({ mergeOffer?: MergeOffer | undefined } | Error | null)[]
}

/** Asks about a merge that the parent's own link led to, so that a page with several forms shows one dialog. */
export function MergePrompt({ after, ...handlers }: MergePromptProps): ReactElement | null {
  const { mergeOffer } = useAuthContext()
  const [own, setOwn] = useState<MergeOffer>()
  if (!mergeOffer) return null
  if (own === mergeOffer) {
    return (
      <OnDemandPart load={() => import('./merge-dialog.js')}>
        {({ MergeDialog }) => <MergeDialog offer={own} {...handlers} />}
      </OnDemandPart>
    )
  }
  if (after.some((failed) => failed && 'mergeOffer' in failed && failed.mergeOffer === mergeOffer))
    setOwn(mergeOffer)
  return null
}
