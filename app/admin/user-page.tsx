import { type ReactElement, useState } from 'react'
import { isPhoneAgent, readDevice } from '../../src/shared/devices.js'
import { checksummed } from '../ui/address.js'
import { Button, Hint } from '../ui/controls.js'
import { counted, formatNumber, methodName, Time, UserText } from './format.js'
import { Icon, MethodIcon } from './icons.js'
import { Failure, Panel, Pill } from './parts.js'
import { hrefOf } from './route.js'
import { useConsole, useQuery } from './use-query.js'
import { type Method, USER_FIELDS, type User } from './user.js'
import { UserActions } from './user-actions.js'

const FIRST_SESSIONS = 5

const USER = `query($id: Int!) {
  user(id: $id) { ${USER_FIELDS} sessionCount sessions { id authMethod userAgent createdAt expiresAt } }
}`

interface Session {
  id: string
  authMethod: string
  userAgent: string | null
  createdAt: string
  expiresAt: string
}

interface Details extends User {
  sessions: Session[]
  sessionCount: number
}

export function UserPage({ id }: { id: number }): ReactElement {
  const { viewer } = useConsole()
  const query = useQuery<{ user: Details | null }>(USER, { id })
  const user = query.data?.user

  return (
    <div className="view">
      <a className="back" href={hrefOf({ view: 'users' })}>
        <Icon name="back" />
        All users
      </a>
      <div className="title">
        <h1 tabIndex={-1}>User {id}</h1>
        {user && (user.disabled ? <Pill tone="bad">Disabled</Pill> : <Pill tone="good">Enabled</Pill>)}
        {user && viewer.userId === id && <span className="siwegate-tag">You</span>}
      </div>
      <Failure of={query} />
      {user === null && (
        <p className="panel empty">No user has this id. The account may have been deleted.</p>
      )}
      {user && (
        <div className="sides">
          <div>
            <Methods methods={user.authMethods} imported={user.externalId !== null} />
            <Sessions {...user} />
          </div>
          <div>
            <Facts {...user} />
            {viewer.hasRoles && <Roles id={id} />}
            <UserActions user={user} sessionCount={user.sessionCount} />
          </div>
        </div>
      )}
    </div>
  )
}

function Facts({ createdAt, disabledAt, externalId }: User): ReactElement {
  const facts = {
    Joined: <Time at={createdAt} />,
    Disabled: disabledAt && <Time at={disabledAt} />,
    'External id': externalId && <UserText className="code" text={externalId} />,
  }
  return (
    <Panel title="Account">
      <dl className="facts">
        {Object.entries(facts).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
    </Panel>
  )
}

/** An import does not say whether a wallet is a key or a contract. */
function Methods({ methods, imported }: { methods: Method[]; imported: boolean }): ReactElement {
  return (
    <Panel title="Sign-in methods">
      {methods.length === 0 && <Hint>None. Nobody can sign in to this account.</Hint>}
      <ul className="siwegate-list">
        {methods.map(({ id, type, identifier, label, chains, onHold, createdAt }) => (
          <li key={id}>
            <span className="siwegate-badge">
              <MethodIcon type={type} />
            </span>
            <div>
              <strong>{chains?.length && !imported ? 'Contract wallet' : methodName(type)}</strong>
              {label && label !== identifier && <UserText className="label" text={label} />}
              <p>
                <UserText
                  className="code"
                  text={type === 'WEB3_WALLET' ? checksummed(identifier) : identifier}
                />
              </p>
              <Hint>
                Added <Time at={createdAt} />
                {chains?.length
                  ? ` · Proven on chain ${chains.map((chain) => chain.split(':')[1]).join(', ')}`
                  : ''}
                {onHold && ' · On hold until the user adds it again'}
              </Hint>
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  )
}

function Sessions({ sessions, sessionCount }: Details): ReactElement {
  const [all, setAll] = useState(false)
  const rest = sessionCount > sessions.length ? `the newest ${formatNumber(sessions.length)}` : 'all'
  return (
    <Panel title="Sessions" tools={sessionCount > 0 && <Hint>{counted(sessionCount, 'open session')}</Hint>}>
      {sessionCount === 0 && <Hint>Not signed in anywhere.</Hint>}
      <ul className="siwegate-list">
        {(all ? sessions : sessions.slice(0, FIRST_SESSIONS)).map((session) => (
          <SessionItem key={session.id} {...session} />
        ))}
      </ul>
      {sessions.length > FIRST_SESSIONS && (
        <Button onClick={() => setAll(!all)}>Show {all ? 'fewer' : rest}</Button>
      )}
    </Panel>
  )
}

function SessionItem({ authMethod, userAgent, createdAt, expiresAt }: Session): ReactElement {
  const device = readDevice(userAgent).filter(Boolean).join(' on ')
  return (
    <li>
      <span className="siwegate-badge">
        <Icon name={isPhoneAgent(userAgent) ? 'phone' : 'desktop'} />
      </span>
      <div>
        <strong>{device || 'Unknown device'}</strong>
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
    </li>
  )
}

/** Asked for by itself, because it may wait for a chain. */
function Roles({ id }: { id: number }): ReactElement {
  const query = useQuery<{ user: { roles: string[]; unknownRoles: string[] } | null }>(
    'query($id: Int!) { user(id: $id) { roles unknownRoles } }',
    { id },
  )
  const user = query.data?.user
  return (
    <Panel title="Roles">
      <Failure of={query} />
      {!user && !query.error && <Hint>Checking…</Hint>}
      {user?.roles.length === 0 && user.unknownRoles.length === 0 && <Hint>None.</Hint>}
      <ul className="tags">
        {user?.roles.map((role) => (
          <li key={role} className="siwegate-tag">
            {role}
          </li>
        ))}
      </ul>
      {user && user.unknownRoles.length > 0 && (
        <Hint>Not known, because a chain could not be read: {user.unknownRoles.join(', ')}.</Hint>
      )}
    </Panel>
  )
}
