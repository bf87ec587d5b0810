import type { ReactElement } from 'react'
import { Button } from '../ui/controls.js'
import { Icon } from './icons.js'
import { useConsole } from './use-query.js'

/** Goes right after the element that shows `text`. */
export function CopyButton({ text, name }: { text: string; name: string }): ReactElement {
  const { tell } = useConsole()

  async function copy(shown: Element | null): Promise<void> {
    try {
      await navigator.clipboard.writeText(text)
      tell('Copied.')
    } catch {
      // A page on plain http has no clipboard.
      if (shown) getSelection()?.selectAllChildren(shown)
      tell('Selected. This browser lets only you copy it.')
    }
  }

  return (
    <Button
      look="icon"
      data-copy
      aria-label={`Copy ${name}`}
      onClick={({ currentTarget }) => copy(currentTarget.previousElementSibling)}
    >
      <Icon name="copy" />
    </Button>
  )
}
