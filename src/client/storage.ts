type Entry =
  | 'token'
  | 'logged_out'
  | 'clock_offset'
  | 'linking'
  | 'tab'
  | 'linked_wallet'
  | 'ending'
  | 'approvals'
  | 'link_cancelled'
  | 'solana'

/** What the client keeps in localStorage. */
export interface AuthStorage {
  key(entry: Entry | 'oauth'): string
  read(entry: Entry): string | null
  write(entry: Entry, value: string | null): void
}

/** What a blocked or full localStorage would not take lasts as long as the page. */
const unsaved = new Map<string, string | null>()

/** Each mode has keys of its own, so that apps of both kinds can share an origin. */
export function createStorage(cookieMode?: boolean): AuthStorage {
  const key = (entry: string): string =>
    cookieMode ? `auth_cookie_${entry === 'token' ? 'session' : entry}` : `auth_${entry}`
  return {
    key,
    read(entry): string | null {
      if (unsaved.has(key(entry))) return unsaved.get(key(entry)) ?? null
      try {
        return window.localStorage.getItem(key(entry))
      } catch {
        return null
      }
    },
    write(entry, value): void {
      try {
        if (value === null) window.localStorage.removeItem(key(entry))
        else window.localStorage.setItem(key(entry), value)
        unsaved.delete(key(entry))
      } catch {
        unsaved.set(key(entry), value)
      }
    },
  }
}

/** The saved token, which the server may no longer accept. Null on a server. Cookie mode saves none. */
export function getAuthToken(): string | null {
  return createStorage().read('token')
}
