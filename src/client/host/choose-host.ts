import { type AppStorage, keepCopyOf } from './app-storage.js'
import { browserHost } from './browser-host.js'
import type { Host } from './host.js'
import { addressOf } from './origin.js'

export interface HostOptions {
  /** Where there is no page, as in React Native: the allowed origin that messages name. A page keeps its own. */
  origin?: string | undefined
  /** Keeps the session, in place of localStorage. Read once, at the start. */
  storage?: AppStorage | undefined
}

const nothing = (): undefined => undefined

function needsPage(): never {
  throw new TypeError('This needs a page in a browser.')
}

export function chooseHost({ origin, storage }: HostOptions): Host {
  const address = origin === undefined ? undefined : addressOf(origin)
  if (!address || browserHost.isPresent())
    return storage ? { ...browserHost, ...keepCopyOf(storage) } : browserHost

  // An app with no page has no other tabs, and no window to hear events from.
  return {
    ...keepCopyOf(storage),
    isPresent: () => true,
    page: () => address,
    replaceUrl: needsPage,
    leaveFor: needsPage,
    tabStorage: needsPage,
    locks: nothing,
    webAuthn: nothing,
    isVisible: () => true,
    hasFocus: () => true,
    onReturn: () => nothing,
    listen: () => nothing,
    announce: nothing,
  }
}
