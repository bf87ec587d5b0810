import { type ReactElement, useEffect, useRef } from 'react'
import { Hint } from '../ui/controls.js'
import { Time, UserText } from './format.js'
import { Icon } from './icons.js'
import { Failure, Panel, Pill } from './parts.js'
import { hrefOf } from './route.js'
import { useConsole, useQuery } from './use-query.js'
import { USER_FIELDS, type User } from './user.js'
import { UserActions } from './user-actions.js'
import { UserMethods } from './user-methods.js'
import { type Sessions, UserSessions } from './user-sessions.js'

const USER = `query($id: Int!) {
  user(id: $id) { ${USER_FIELDS} sessionCount sessions { id authMethod userAgent createdAt expiresAt } }
}`

export function UserPage({ id }: { id: number }): ReactElement {
  const { viewer } = useConsole()
  const query = useQuery<{ user: (User & Sessions) | null }>(USER, { id })
  const user = query.data?.user
  const heading = useRef<HTMLHeadingElement>(null)

  useEffect(() => {
    // The button that had the focus went with its method or session.
    if (user && document.activeElement === document.body) heading.current?.focus({ preventScroll: true })
  }, [user])

  return (
    <div className="view">
      <a className="back" href={hrefOf({ view: 'users' })}>
        <Icon name="back" />
        All users
      </a>
      <div className="title">
        <h1 ref={heading} tabIndex={-1}>
          User {id}
        </h1>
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
            <UserMethods user={user} />
            <UserSessions {...user} />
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
