import type { ReactElement } from 'react'
import { Button } from '../ui/controls.js'
import { Dialog } from './dialog.js'
import { UserText } from './format.js'

interface BodyDialogProps {
  type: string
  eventId: string
  body: string
  onClose(): void
}

export function BodyDialog({ type, eventId, body, onClose }: BodyDialogProps): ReactElement {
  const lines = JSON.stringify(JSON.parse(body), null, 2).split('\n')
  return (
    <Dialog
      title={`The body of ${type}`}
      hint={`It is sent without these spaces, as ${eventId}.`}
      onClose={onClose}
    >
      <pre className="body code">
        {lines.map((line, place) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: the lines never move
          <UserText key={place} text={line} />
        ))}
      </pre>
      <Button onClick={onClose}>Close</Button>
    </Dialog>
  )
}
