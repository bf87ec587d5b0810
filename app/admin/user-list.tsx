import { type ReactElement, type ReactNode, useEffect, useId, useState } from 'react'
import { Hint } from '../ui/controls.js'
import { counted, methodName, Time, UserText } from './format.js'
import { MethodIcon } from './icons.js'
import { Choice, Failure, Pager, Panel, Pill, usePages } from './parts.js'
import { hrefOf } from './route.js'
import { useQuery } from './use-query.js'
import { shortName, USER_FIELDS, type User } from './user.js'

const TYPING_PAUSE_MS = 200
const SHOWN_METHODS = 2

const USERS = `query($search: String, $after: String, $onlyDisabled: Boolean) {
  users(search: $search, after: $after, onlyDisabled: $onlyDisabled, first: 20, newestFirst: true, orPrefix: true) {
    users { ${USER_FIELDS} } next truncated
  }
}`

interface Page {
  users: User[]
  next: string | null
  truncated: boolean
}

/** The search, and the users. `overview` stands between them until something is searched for. */
export function UserList({ overview }: { overview: ReactNode }): ReactElement {
  const [typed, setTyped] = useState('')
  const [search, setSearch] = useState('')
  const [onlyDisabled, setOnlyDisabled] = useState(false)
  const pages = usePages(`${onlyDisabled} ${search}`)
  const query = useQuery<{ users: Page }>(USERS, { search, onlyDisabled, after: pages.after })
  const page = query.data?.users
  const ruleId = useId()

  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS)
    return () => clearTimeout(timer)
  }, [typed])

  const kind = onlyDisabled ? 'disabled user' : 'user'
  const none = search
    ? `No ${kind} matches that search.`
    : `There are no ${kind}s${onlyDisabled ? '' : ' yet'}.`
  const more = page?.truncated ? ' · Too many match to list them all. Type more.' : ''
  const found = page?.users.length ? counted(page.users.length, kind) : none

  return (
    <>
      <Panel title="Find a user">
        <div className="search">
          <svg aria-hidden="true" viewBox="0 0 24 24">
            <path d="M11 4a7 7 0 1 0 .01 0M16 16l4.5 4.5" />
          </svg>
          <input
            className="siwegate-input"
            type="search"
            aria-label="Search by id, wallet, email or external id"
            aria-describedby={ruleId}
            placeholder="Id, wallet, email or external id"
            autoCapitalize="none"
            spellCheck={false}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        </div>

        <Hint id={ruleId}>
          Type an id, a wallet, an email address or an external id. The first three characters will do, unless
          they are a number, and so will a shortened wallet such as 0x98a3...1e24.
        </Hint>
      </Panel>
      <div className="overview" hidden={search !== ''}>
        {overview}
      </div>
      <Panel
        title={search ? 'Matches' : 'Newest users'}
        tools={
          <Choice
            label="State"
            options={[
              [false, 'All'],
              [true, 'Disabled'],
            ]}
            value={onlyDisabled}
            onChange={setOnlyDisabled}
          />
        }
      >
        <Failure of={query} />
        {page && page.users.length > 0 && (
          <table className="rows users" aria-label="Users" aria-busy={query.loading}>
            <thead>
              <tr>
                <th>User</th>
                <th>Sign-in methods</th>
                <th>External id</th>
                <th>Joined</th>
                <th>State</th>
              </tr>
            </thead>
            <tbody>
              {page.users.map((user) => (
                <UserRow key={user.id} user={user} />
              ))}
            </tbody>
          </table>
        )}
        <Pager
          pages={pages}
          next={page?.next}
          loading={query.loading}
          summary={page ? found + more : query.error ? '' : 'Loading…'}
        />
      </Panel>
    </>
  )
}

function UserRow({
  user: { id, authMethods, externalId, createdAt, disabled },
}: {
  user: User
}): ReactElement {
  const others = authMethods.length - SHOWN_METHODS
  return (
    <tr>
      <th scope="row">
        <a className="whole-row" href={hrefOf({ view: 'user', id })} aria-label={`User ${id}`}>
          {id}
        </a>
      </th>
      <td>
        <div className="methods">
          {authMethods.slice(0, SHOWN_METHODS).map((method) => (
            <span key={method.id}>
              <MethodIcon type={method.type} />
              <span className="siwegate-unseen">{methodName(method.type)}: </span>
              <UserText className="siwegate-name" text={shortName(method)} />
            </span>
          ))}
          {others > 0 && <small>+{others} more</small>}
          {authMethods.length === 0 && <small>No way to sign in</small>}
        </div>
      </td>
      <td className="muted">
        {externalId !== null && <UserText className="siwegate-name" text={externalId} />}
      </td>
      <td className="muted">
        <Time at={createdAt} dateOnly />
      </td>
      <td>{disabled ? <Pill tone="bad">Disabled</Pill> : <Pill tone="good">Enabled</Pill>}</td>
    </tr>
  )
}
