import type { ReactElement } from 'react'
import { Button, Row } from '../ui/controls.js'
import { signInAnew } from './credentials.js'
import { Dialog } from './dialog.js'

export function ReauthDialog({ onClose }: { onClose(): void }): ReactElement {
  return (
    <Dialog
      title="Sign in again to make changes"
      hint="Nothing was changed, because a change needs a recent sign-in. You will be logged out, and come back to this page once you have signed in."
      onClose={onClose}
    >
      <Row>
        <Button onClick={onClose}>Cancel</Button>
        <Button look="primary" onClick={signInAnew}>
          Sign in again
        </Button>
      </Row>
    </Dialog>
  )
}
