import { type ReactElement, useState } from 'react'
import type { MergeOffer } from '../../client/api/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { MergeDialog, type MergeHandlers } from './merge-dialog.js'

interface MergePromptProps extends MergeHandlers {
  /** The failures of the links that the parent makes. */
  after: ({ mergeOffer?: MergeOffer | undefined } | Error | null)[]
}

/** Asks about a merge that the parent's own link led to, so that a page with several forms shows one dialog. */
export function MergePrompt({ after, ...handlers }: MergePromptProps): ReactElement | null {
  const { mergeOffer } = useAuthContext()
  const [own, setOwn] = useState<MergeOffer>()
  if (!mergeOffer) return null
  if (own === mergeOffer) return <MergeDialog offer={own} {...handlers} />
  if (after.some((failed) => failed && 'mergeOffer' in failed && failed.mergeOffer === mergeOffer))
    setOwn(mergeOffer)
  return null
}
