import type { AuthClientOptions } from '../api/graphql-request.js'
import { all, type Host, type Stop, type Task } from '../host/host.js'
import type { AuthStorage } from '../host/storage.js'
import { authReducer } from './auth-reducer.js'
import type { AuthEvent, AuthState } from './auth-state.js'
import type { InitialSession, Loaded } from './auth-view.js'

type Observer = (event: AuthEvent, before: AuthState) => void

/**
 * The state as the client sees it. React applies the same events to the same reducer, but only at its next
 * render; the client has to know at once, or a double click would prompt twice.
 */
export interface Store {
  readonly state: AuthState
  readonly loaded: Readonly<Loaded>
  dispatch(event: AuthEvent): void
  /** Gives the only function that can set these fields. */
  own<Field extends keyof Loaded>(...fields: Field[]): (changes: Partial<Pick<Loaded, Field>>) => void
  /** Tells of each event that has changed the state, before any listener is called. */
  observe(observer: Observer): void
  subscribe(listener: () => void): Stop
  /** Has listeners look again, for when something they depend on changed outside the store. */
  notify(): void
  until(condition: (state: AuthState) => boolean): Promise<void>
  /** Keeps one task running for the current key. A new key stops it and begins another; a falsy key only stops it. */
  follow(key: () => unknown, begin: Task): Stop
}

export function createStore(state: AuthState, rendered: InitialSession | null = null): Store {
  let loaded: Loaded = {
    config: null,
    configSettled: false,
    user: null,
    rendered,
    merge: null,
    awaited: null,
    solanaWallets: null,
    solanaError: null,
    canUsePasskeys: false,
  }
  const owned = new Set<keyof Loaded>()
  const observers: Observer[] = []
  const listeners = new Set<() => void>()

  function subscribe(listener: () => void): Stop {
    listeners.add(listener)
    return () => listeners.delete(listener)
  }

  function notify(): void {
    for (const listener of [...listeners]) if (listeners.has(listener)) listener()
  }

  return {
    get state(): AuthState {
      return state
    },
    get loaded(): Loaded {
      return loaded
    },
    subscribe,
    notify,
    observe: (observer) => void observers.push(observer),

    dispatch(event): void {
      const before = state
      state = authReducer(before, event)
      if (state === before) return
      for (const observer of observers) observer(event, before)
      notify()
    },

    own(...fields): (changes: object) => void {
      for (const field of fields) {
        if (owned.has(field)) throw new Error(`${field} already has an owner.`)
        owned.add(field)
      }
      return (changes) => {
        loaded = { ...loaded, ...changes }
        notify()
      }
    },

    until: (condition) =>
      new Promise((resolve) => {
        const check = (): void => {
          if (!condition(state)) return
          unsubscribe()
          resolve()
        }
        const unsubscribe = subscribe(check)
        check()
      }),

    follow(key, begin): Stop {
      let current: unknown
      let stop: Stop | undefined
      function update(): void {
        const next = key()
        if (next === current) return
        current = next
        stop?.()
        stop = next ? begin() : undefined
      }
      const unsubscribe = subscribe(update)
      update()
      return all([unsubscribe, () => stop?.()])
    },
  }
}

/** Resolves once the saved token has been checked, or there is none. */
export const restored = (store: Store): Promise<void> => store.until(({ status }) => status !== 'RESTORING')

/** What every floor from the session up stands on. */
export interface Ground {
  options: AuthClientOptions
  host: Host
  storage: AuthStorage
  store: Store
  /** Adds tasks that begin, in this order, each time that the client starts. Until then nothing touches the host. */
  whileRunning(...tasks: Task[]): void
}
