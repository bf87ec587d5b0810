import { type ReactElement, useState } from 'react'
import { Alert, Button, Hint, Row } from '../ui/controls.js'
import { Dialog } from './dialog.js'
import { counted, UserText } from './format.js'
import { MethodIcon } from './icons.js'
import { Panel } from './parts.js'
import { ReauthDialog } from './reauth-dialog.js'
import { hrefOf } from './route.js'
import { useChange } from './use-change.js'
import { useConsole } from './use-query.js'
import { shortName, type User } from './user.js'

interface Action {
  mutation: 'endSessions' | 'disableUser' | 'enableUser' | 'deleteUser'
  /** On its button, and on the one that confirms it. */
  name: string
  summary: string
  question: string
  consequence: string
  notice: string
}

function actionsFor({ id, disabled }: User, sessionCount: number): Action[] {
  const sessions = counted(sessionCount, 'open session')
  const endSessions: Action = {
    mutation: 'endSessions',
    name: 'End sessions',
    summary: 'Log them out on every device.',
    question: `End the sessions of user ${id}?`,
    consequence: `This ends their ${sessions}. They can sign in again at once.`,
    notice: `User ${id} is logged out everywhere.`,
  }
  const disable: Action = {
    mutation: 'disableUser',
    name: 'Disable user',
    summary: 'Refuse their sign-ins, and keep the account.',
    question: `Disable user ${id}?`,
    consequence: `${sessionCount > 0 ? `This ends their ${sessions}. ` : ''}They cannot sign in until an admin enables them again.`,
    notice: `User ${id} is disabled.`,
  }
  const enable: Action = {
    mutation: 'enableUser',
    name: 'Enable user',
    summary: 'Let them sign in again.',
    question: `Enable user ${id}?`,
    consequence: 'They can then sign in again, with any of their methods.',
    notice: `User ${id} can sign in again.`,
  }
  const remove: Action = {
    mutation: 'deleteUser',
    name: 'Delete user',
    summary: 'Remove the account for good.',
    question: `Delete user ${id} for good?`,
    consequence:
      'This removes the account with its sign-in methods and sessions, and cannot be undone. If they sign in again they get a new, empty account. To keep them out, disable them instead.',
    notice: `User ${id} is deleted.`,
  }
  return [endSessions, disabled ? enable : disable, remove]
}

export function UserActions({ user, sessionCount }: { user: User; sessionCount: number }): ReactElement {
  const [asked, setAsked] = useState<Action>()
  return (
    <Panel title="Manage">
      <ul className="actions">
        {actionsFor(user, sessionCount).map((action, place) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: Disable turns into Enable, and must keep the focus
          <li key={place}>
            <Hint>{action.summary}</Hint>
            <Button
              look={action.mutation === 'deleteUser' ? 'danger' : 'plain'}
              aria-haspopup="dialog"
              disabled={action.mutation === 'endSessions' && sessionCount === 0}
              onClick={() => setAsked(action)}
            >
              {action.name}
            </Button>
          </li>
        ))}
      </ul>
      {asked && <Confirmation user={user} action={asked} onClose={() => setAsked(undefined)} />}
    </Panel>
  )
}

function Confirmation({
  user,
  action,
  onClose,
}: {
  user: User
  action: Action
  onClose(): void
}): ReactElement {
  const { viewer } = useConsole()
  const { make, pending, error } = useChange()
  const [method] = user.authMethods
  const ownAccount = viewer.userId === user.id ? ' This is your own account, so you will be logged out.' : ''

  async function confirm(): Promise<void> {
    if (!(await make(`${action.mutation}(id: ${user.id})`, action.notice))) return
    onClose()
    if (action.mutation === 'deleteUser') location.replace(hrefOf({ view: 'users' }))
  }

  if (error?.code === 'REAUTH_REQUIRED') return <ReauthDialog onClose={onClose} />
  return (
    <Dialog title={action.question} hint={action.consequence + ownAccount} onClose={onClose}>
      {method && (
        <p className="subject">
          <MethodIcon type={method.type} />
          <UserText className="siwegate-name" text={shortName(method)} />
        </p>
      )}
      <Alert>{error?.message}</Alert>
      <Row>
        <Button onClick={onClose}>Cancel</Button>
        <Button
          look={action.mutation === 'enableUser' ? 'primary' : 'danger'}
          busy={pending}
          onClick={confirm}
        >
          {action.name}
        </Button>
      </Row>
    </Dialog>
  )
}
