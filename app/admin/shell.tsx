import { type ReactElement, useEffect, useMemo, useRef, useState } from 'react'
import { AppLogo } from '../src/branding.js'
import { page } from '../src/environment.js'
import { Button } from '../ui/controls.js'
import { Deliveries } from './deliveries.js'
import { Icon } from './icons.js'
import { Overview } from './overview.js'
import { hrefOf, type Route, useRoute } from './route.js'
import { type Console, ConsoleContext } from './use-query.js'
import { UserList } from './user-list.js'
import { UserPage } from './user-page.js'

const NOTICE_MS = 6000

interface ShellProps extends Pick<Console, 'viewer' | 'lockedOut'> {
  onLogOut(): void
}

export function Shell({ viewer, lockedOut, onLogOut }: ShellProps): ReactElement {
  const route = useRoute()
  const [last, setLast] = useState({ revision: 0, notice: '' })
  const { revision, notice } = last
  const shared = useMemo(
    (): Console => ({
      viewer,
      lockedOut,
      revision,
      changed: (notice) => setLast((before) => ({ revision: before.revision + 1, notice })),
      tell: (notice) => setLast((before) => ({ ...before, notice })),
    }),
    [viewer, lockedOut, revision],
  )
  useEffect(() => {
    if (!last.notice) return
    const timer = setTimeout(() => setLast({ ...last, notice: '' }), NOTICE_MS)
    return () => clearTimeout(timer)
  }, [last])
  useArrival(route)
  const atWebhooks = route.view === 'webhooks'

  return (
    <ConsoleContext.Provider value={shared}>
      <header className="top">
        <div className="column">
          <p className="brand">
            <AppLogo />
            <bdi className="siwegate-name">{page.appName}</bdi>
            <span className="siwegate-tag">Admin</span>
          </p>
          <nav aria-label="Sections">
            <a href={hrefOf({ view: 'users' })} aria-current={atWebhooks ? undefined : 'page'}>
              Users
            </a>
            <a href={hrefOf({ view: 'webhooks' })} aria-current={atWebhooks ? 'page' : undefined}>
              Webhooks
            </a>
          </nav>
          <div className="who">
            <span>{viewer.userId === null ? 'API key' : `User ${viewer.userId}`}</span>
            <Button onClick={onLogOut}>Log out</Button>
          </div>
        </div>
      </header>
      <main className="column">
        {/* Kept while hidden, so that a search and its page are there on the way back. */}
        <div className="view" hidden={route.view !== 'users'}>
          <h1 tabIndex={-1}>Users</h1>
          <UserList overview={<Overview />} />
        </div>
        {route.view === 'user' && <UserPage key={route.id} id={route.id} />}
        {atWebhooks && <Deliveries />}
        <div className="notice" role="status">
          {notice && (
            <p>
              <Icon name="check" />
              {notice}
            </p>
          )}
        </div>
      </main>
    </ConsoleContext.Provider>
  )
}

/** Names the view, and moves the focus: to the link that led away from it, or else to its heading. */
function useArrival(route: Route): void {
  const href = hrefOf(route)
  const title = route.view === 'user' ? `User ${route.id}` : route.view === 'users' ? 'Users' : 'Webhooks'
  const before = useRef(href)

  useEffect(() => {
    document.title = `${title} · ${page.appName} admin`
    const view = document.querySelector('.view:not([hidden])')
    const links = view?.querySelectorAll<HTMLElement>('tbody a') ?? []
    const link = [...links].find((one) => one.getAttribute('href') === before.current)
    if (!link) window.scrollTo(0, 0)
    ;(link ?? view?.querySelector('h1'))?.focus()
    before.current = href
  }, [href, title])
}
