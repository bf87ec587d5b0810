import { type ReactElement, type ReactNode, useState } from 'react'
import { Alert, Button, Row } from '../ui/controls.js'
import { Dialog } from './dialog.js'
import { ReauthDialog } from './reauth-dialog.js'
import { useChange } from './use-change.js'

export interface Action {
  /** The mutation with its arguments. */
  field: string
  /** On the button that confirms it. */
  name: string
  question: string
  consequence: string
  /** Shown once it is done. */
  notice: string
  harmless?: boolean
  /** The mutation that overrides a refusal with one of these codes. */
  override?: { field: string; codes: string[] }
  afterwards?(): void
}

interface ConfirmationProps {
  action: Action
  onClose(): void
  /** What it is done to. */
  children?: ReactNode
}

/** Asks before a change, and makes it. */
export function Confirmation({ action, onClose, children }: ConfirmationProps): ReactElement {
  const { make, pending, error } = useChange()
  // A box to tick, so that a double click cannot override a refusal unread.
  const [anyway, setAnyway] = useState(false)
  const { override } = action
  const mayOverride = anyway || (error !== undefined && override?.codes.includes(error.code))

  async function confirm(): Promise<void> {
    if (!(await make(anyway && override ? override.field : action.field, action.notice))) return
    onClose()
    action.afterwards?.()
  }

  if (error?.code === 'REAUTH_REQUIRED') return <ReauthDialog onClose={onClose} />
  return (
    <Dialog title={action.question} hint={action.consequence} onClose={onClose}>
      {children && <p className="subject">{children}</p>}
      <Alert>{error?.message}</Alert>
      {mayOverride && (
        <label className="anyway">
          <input type="checkbox" checked={anyway} onChange={({ target }) => setAnyway(target.checked)} />
          Do it anyway
        </label>
      )}
      <Row>
        <Button onClick={onClose}>Cancel</Button>
        <Button look={action.harmless ? 'primary' : 'danger'} busy={pending} onClick={confirm}>
          {action.name}
        </Button>
      </Row>
    </Dialog>
  )
}
