import { browserHost } from './browser-host.js'
import type { Host, Stop } from './host.js'

type Entry =
  | 'token'
  | 'logged_out'
  | 'clock_offset'
  | 'linked_wallet'
  | 'link_cancelled'
  | 'ending'
  | 'approvals'
  | 'solana'
/** Written only to be heard by other tabs. */
type Signal = 'linking' | 'tab'

/** What the client keeps for all tabs. docs/state-machine.md says what each entry holds. */
export interface AuthStorage {
  key(entry: Entry | Signal | 'oauth'): string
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
  return {
    key,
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
      host.write(key(entry), value)
      host.write(key(entry), null)
    },
    watch: (entry, listener) =>
      host.listen('storage', (event: StorageEvent) => event.key === key(entry) && listener(event.newValue)),
  }
}

/** The saved token, which the server may no longer accept. Null on a server. Cookie mode saves none. */
export function getAuthToken(): string | null {
  return createStorage(browserHost).read('token')
}
