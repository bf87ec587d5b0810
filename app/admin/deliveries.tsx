import { type ReactElement, useEffect, useState } from 'react'
import { Alert, Button } from '../ui/controls.js'
import { BodyDialog } from './body-dialog.js'
import { counted, Time, UserText } from './format.js'
import { Choice, Failure, Pager, Panel, Pill, usePages } from './parts.js'
import { ReauthDialog } from './reauth-dialog.js'
import { hrefOf } from './route.js'
import { type Change, useChange } from './use-change.js'
import { useConsole, useQuery } from './use-query.js'

const WATCH_EVERY_MS = 3000

const DELIVERIES = `query($state: DeliveryState, $after: String) {
  deliveries(state: $state, after: $after, first: 20) {
    deliveries { id eventId listener type userId state attempts createdAt lastResult nextAttemptAt body } next
  }
}`

const STATES = {
  PENDING: { name: 'Pending', tone: 'wait' },
  FAILED: { name: 'Failed', tone: 'bad' },
  DELIVERED: { name: 'Delivered', tone: 'good' },
} as const

type State = keyof typeof STATES

interface Delivery {
  id: string
  eventId: string
  listener: 'WEBHOOK' | 'FUNCTION'
  type: string
  userId: number
  state: State
  attempts: number
  createdAt: string
  lastResult: string | null
  nextAttemptAt: string | null
  body: string
}

export function Deliveries(): ReactElement {
  const { viewer } = useConsole()
  return (
    <div className="view">
      <h1 tabIndex={-1}>Webhooks</h1>
      {viewer.hasWebhooks ? (
        <DeliveryList />
      ) : (
        <div className="panel empty">
          <strong>Webhooks are off</strong>
          <p>
            Set <code className="code">WEBHOOK_URL</code> and <code className="code">WEBHOOK_SECRET</code>,
            and your backend is told when an account is created, changed or deleted.
          </p>
        </div>
      )}
    </div>
  )
}

function DeliveryList(): ReactElement {
  const [state, setState] = useState<State>()
  const pages = usePages(state ?? '')
  const query = useQuery<{ deliveries: { deliveries: Delivery[]; next: string | null } }>(DELIVERIES, {
    state,
    after: pages.after,
  })
  const retry = useChange()
  const [opened, setOpened] = useState<Delivery>()
  const { deliveries, next } = query.data?.deliveries ?? {}
  const watching = !query.loading && deliveries?.some((delivery) => delivery.state === 'PENDING')

  useEffect(() => {
    if (!watching) return
    const timer = setInterval(() => document.hidden || query.reload(), WATCH_EVERY_MS)
    return () => clearInterval(timer)
  }, [watching, query.reload])

  const kind = state ? `${state.toLowerCase()} event` : 'event'
  const found = deliveries?.length ? counted(deliveries.length, kind) : `There are no ${kind}s.`
  const states = Object.entries(STATES).map(([value, { name }]) => [value, name] as [State, string])

  return (
    <Panel
      title="Deliveries"
      tools={
        <Choice label="State" options={[[undefined, 'All'], ...states]} value={state} onChange={setState} />
      }
    >
      <Failure of={query} />
      {retry.error?.code === 'REAUTH_REQUIRED' ? (
        <ReauthDialog onClose={retry.dismiss} />
      ) : (
        <Alert>{retry.error?.message}</Alert>
      )}
      {deliveries && deliveries.length > 0 && (
        <table className="rows deliveries" aria-label="Deliveries">
          <thead>
            <tr>
              <th>Event</th>
              <th>User</th>
              <th>Happened</th>
              <th>State</th>
              <th>Last attempt</th>
              <th>
                <span className="siwegate-unseen">Action</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {deliveries.map((delivery) => (
              <DeliveryRow
                key={delivery.id}
                delivery={delivery}
                retry={retry}
                onOpen={() => setOpened(delivery)}
              />
            ))}
          </tbody>
        </table>
      )}
      {opened && <BodyDialog {...opened} onClose={() => setOpened(undefined)} />}
      <Pager
        pages={pages}
        next={next}
        loading={query.loading}
        summary={deliveries ? found : query.error ? '' : 'Loading…'}
      />
    </Panel>
  )
}

interface RowProps {
  delivery: Delivery
  retry: Change
  onOpen(): void
}

function DeliveryRow({ delivery, retry, onOpen }: RowProps): ReactElement {
  const { id, eventId, listener, type, userId, state, attempts, createdAt, lastResult, nextAttemptAt } =
    delivery
  const action = state === 'DELIVERED' ? 'Resend' : 'Retry'
  const name = `${type} of user ${userId}`
  return (
    <tr>
      <th scope="row">
        <strong className="code">{type}</strong>
        <small className="code">{eventId}</small>
      </th>
      <td>
        <a href={hrefOf({ view: 'user', id: userId })}>User {userId}</a>
      </td>
      <td className="muted">
        <Time at={createdAt} />
      </td>
      <td>
        <Pill tone={STATES[state].tone}>{STATES[state].name}</Pill>
      </td>
      <td>
        <UserText text={lastResult ?? 'None yet'} />
        <small>
          {counted(attempts, 'attempt')}
          {listener === 'FUNCTION' && ' at the app’s function'}
          {nextAttemptAt && (
            <>
              {' · next '}
              <Time at={nextAttemptAt} />
            </>
          )}
        </small>
      </td>
      <td>
        <div className="buttons">
          <Button aria-label={`Body of ${name}`} aria-haspopup="dialog" onClick={onOpen}>
            Body
          </Button>
          <Button
            aria-label={`${action} ${name}`}
            disabled={retry.pending}
            onClick={() =>
              retry.make(`retryDelivery(id: ${JSON.stringify(id)})`, `${name} will be sent now.`)
            }
          >
            {action}
          </Button>
        </div>
      </td>
    </tr>
  )
}
