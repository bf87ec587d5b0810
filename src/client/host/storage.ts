import { browserHost } from './browser-host.js'
import type { Host, Stop } from './host.js'

const ENTRIES = [
  'token',
  'logged_out',
  'clock_offset',
  'linked_wallet',
  'link_cancelled',
  'ending',
  'approvals',
  'solana',
] as const
type Entry = (typeof ENTRIES)[number]
/** Written only to be heard by other tabs. */
type Signal = 'linking' | 'tab'

/** What the client keeps for all tabs. docs/state-machine.md says what each entry holds. */
export interface AuthStorage {
  key(entry: Entry | Signal | 'oauth' | 'signature'): string
  /** Undefined once `read` can be trusted, which with localStorage is always. The first call begins to load. */
  loading(): Promise<void> | undefined
  read(entry: Entry): string | null
  /** Empty if the entry is missing or corrupt. */
  readObject<Value>(entry: Entry): Partial<Value>
  write(entry: Entry, value: string | null): void
  /** Reaches every other tab, and leaves nothing behind. */
  signal(entry: Signal, value: string): void
  /** Calls back with what another tab writes there. */
  watch(entry: Entry | Signal, listener: (value: string | null) => void): Stop
}

/** Each mode has keys of its own, so that apps of both kinds can share an origin. */
export function createStorage(host: Host, cookieMode?: boolean): AuthStorage {
  const key = (entry: string): string =>
    cookieMode ? `auth_cookie_${entry === 'token' ? 'session' : entry}` : `auth_${entry}`
  let loaded = false
  let loading: Promise<void> | undefined

  return {
    key,
    loading(): Promise<void> | undefined {
      loading ??= host.load?.(ENTRIES.map(key)).then(() => {
        loaded = true
      })
      return loaded ? undefined : loading
    },
    read: (entry) => host.read(key(entry)),
    readObject(entry): object {
      try {
        return { ...JSON.parse(host.read(key(entry)) ?? '') }
      } catch {
        return {}
      }
    },
    write: (entry, value) => host.write(key(entry), value),
    signal(entry, value): void {
      // No tab hears of an app's own storage.
      if (host.load) return
      host.write(key(entry), value)
      host.write(key(entry), null)
    },
    watch: (entry, listener) =>
      host.listen('storage', (event: StorageEvent) => event.key === key(entry) && listener(event.newValue)),
  }
}

/** Begins a task as soon as the storage can be read, unless it is stopped first. */
export function onceLoaded(storage: AuthStorage, task: () => Stop): Stop {
  const loading = storage.loading()
  if (!loading) return task()
  let wanted = true
  let stop: Stop | undefined
  void loading.then(() => {
    if (wanted) stop = task()
  })
  return () => {
    wanted = false
    stop?.()
  }
}

/** The saved token, which the server may no longer accept. Null on a server. Cookie mode saves none, and an app's own `storage` is not read. */
export function getAuthToken(): string | null {
  return createStorage(browserHost).read('token')
}
