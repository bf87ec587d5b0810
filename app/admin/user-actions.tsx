import { type ReactElement, useState } from 'react'
import { Button, Hint } from '../ui/controls.js'
import { type Action, Confirmation } from './confirmation.js'
import { counted, UserText } from './format.js'
import { MethodIcon } from './icons.js'
import { Panel } from './parts.js'
import { hrefOf } from './route.js'
import { useConsole } from './use-query.js'
import { shortName, type User } from './user.js'

interface UserAction extends Action {
  summary: string
  /** Of its button in the list. */
  button?: { look?: 'danger'; disabled?: boolean }
}

function actionsFor({ id, disabled }: User, sessionCount: number): UserAction[] {
  const sessions = counted(sessionCount, 'open session')
  const endSessions: UserAction = {
    field: `endSessions(id: ${id})`,
    name: 'End sessions',
    summary: 'Log them out on every device.',
    question: `End the sessions of user ${id}?`,
    consequence: `This ends their ${sessions}. They can sign in again at once.`,
    notice: `User ${id} is logged out everywhere.`,
    button: { disabled: sessionCount === 0 },
  }
  const disable: UserAction = {
    field: `disableUser(id: ${id})`,
    name: 'Disable user',
    summary: 'Refuse their sign-ins, and keep the account.',
    question: `Disable user ${id}?`,
    consequence: `${sessionCount > 0 ? `This ends their ${sessions}. ` : ''}They cannot sign in until an admin enables them again.`,
    notice: `User ${id} is disabled.`,
  }
  const enable: UserAction = {
    field: `enableUser(id: ${id})`,
    name: 'Enable user',
    summary: 'Let them sign in again.',
    question: `Enable user ${id}?`,
    consequence: 'They can then sign in again, with any of their methods.',
    notice: `User ${id} can sign in again.`,
    harmless: true,
  }
  const remove: UserAction = {
    field: `deleteUser(id: ${id})`,
    name: 'Delete user',
    summary: 'Remove the account for good.',
    question: `Delete user ${id} for good?`,
    consequence:
      'This removes the account with its sign-in methods and sessions, and cannot be undone. If they sign in again they get a new, empty account. To keep them out, disable them instead.',
    notice: `User ${id} is deleted.`,
    button: { look: 'danger' },
    afterwards: () => location.replace(hrefOf({ view: 'users' })),
  }
  return [endSessions, disabled ? enable : disable, remove]
}

export function UserActions({ user, sessionCount }: { user: User; sessionCount: number }): ReactElement {
  const { viewer } = useConsole()
  const [asked, setAsked] = useState<Action>()
  const [method] = user.authMethods
  const ownAccount = viewer.userId === user.id ? ' This is your own account, so you will be logged out.' : ''
  return (
    <Panel title="Manage">
      <ul className="actions">
        {actionsFor(user, sessionCount).map((action, place) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: Disable turns into Enable, and must keep the focus
          <li key={place}>
            <Hint>{action.summary}</Hint>
            <Button {...action.button} aria-haspopup="dialog" onClick={() => setAsked(action)}>
              {action.name}
            </Button>
          </li>
        ))}
      </ul>
      {asked && (
        <Confirmation
          action={{ ...asked, consequence: asked.consequence + ownAccount }}
          onClose={() => setAsked(undefined)}
        >
          {method && (
            <>
              <MethodIcon type={method.type} />
              <UserText className="siwegate-name" text={shortName(method)} />
            </>
          )}
        </Confirmation>
      )}
    </Panel>
  )
}
