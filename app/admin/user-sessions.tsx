import { type ReactElement, useState } from 'react'
import { isPhoneAgent, readDevice } from '../../src/shared/devices.js'
import { Button, Hint } from '../ui/controls.js'
import { type Action, Confirmation } from './confirmation.js'
import { counted, formatNumber, methodName, Time, UserText } from './format.js'
import { Icon } from './icons.js'
import { Panel } from './parts.js'
import { useConsole } from './use-query.js'

const FIRST_SESSIONS = 5

interface Session {
  id: string
  authMethod: string
  userAgent: string | null
  createdAt: string
  expiresAt: string
}

export interface Sessions {
  /** The user's. */
  id: number
  sessions: Session[]
  sessionCount: number
}

export function UserSessions({ id, sessions, sessionCount }: Sessions): ReactElement {
  const [all, setAll] = useState(false)
  const rest = sessionCount > sessions.length ? `the newest ${formatNumber(sessions.length)}` : 'all'
  return (
    <Panel title="Sessions" tools={sessionCount > 0 && <Hint>{counted(sessionCount, 'open session')}</Hint>}>
      {sessionCount === 0 && <Hint>Not signed in anywhere.</Hint>}
      <ul className="siwegate-list">
        {(all ? sessions : sessions.slice(0, FIRST_SESSIONS)).map((session) => (
          <SessionItem key={session.id} userId={id} {...session} />
        ))}
      </ul>
      {sessions.length > FIRST_SESSIONS && (
        <Button onClick={() => setAll(!all)}>Show {all ? 'fewer' : rest}</Button>
      )}
    </Panel>
  )
}

function SessionItem({
  id,
  userId,
  authMethod,
  userAgent,
  createdAt,
  expiresAt,
}: Session & { userId: number }): ReactElement {
  const device = readDevice(userAgent).filter(Boolean).join(' on ')
  const name = device || 'Unknown device'
  const icon = <Icon name={isPhoneAgent(userAgent) ? 'phone' : 'desktop'} />
  const { viewer } = useConsole()
  const [asking, setAsking] = useState(false)
  const own =
    viewer.userId === userId ? ' This is your own account, so it may be the session that you are using.' : ''
  const ending: Action = {
    field: `endSession(id: ${JSON.stringify(id)})`,
    name: 'End session',
    question: `End this session of user ${userId}?`,
    consequence: `It logs them out on this device alone. They can sign in again at once.${own}`,
    notice: `The session of user ${userId} has ended.`,
  }
  return (
    <li>
      <span className="siwegate-badge">{icon} </span>
      <div>
        <strong>{name}</strong>
        <Hint>
          {methodName(authMethod)} · <Time at={createdAt} /> · Ends by <Time at={expiresAt} dateOnly />
        </Hint>
        {userAgent && (
          <details className="device" open={!device}>
            <summary>User agent</summary>
            <UserText className="agent code" text={userAgent} />
          </details>
        )}
      </div>
      <Button
        aria-label={`End the session in ${name}`}
        aria-haspopup="dialog"
        onClick={() => setAsking(true)}
      >
        End
      </Button>
      {asking && (
        <Confirmation action={ending} onClose={() => setAsking(false)}>
          {icon}
          <span>
            {name} · <Time at={createdAt} />
          </span>
        </Confirmation>
      )}
    </li>
  )
}
