/** Ends a task, or takes a listener away. */
export type Stop = () => void

/** Begins something, and gives what stops it if anything has to. */
export type Task = () => Stop | undefined

export function all(stops: (Stop | undefined)[]): Stop {
  return () => {
    for (const stop of stops) stop?.()
  }
}

/** All that the client needs from the place where it runs. It is passed in, so that it need not be a browser. */
export interface Host {
  /** False on a server, where nothing but `read` may be called. */
  isPresent(): boolean
  /** Where the app is. A wallet's message names its host and origin. */
  page(): Pick<URL, 'host' | 'hostname' | 'origin' | 'href' | 'hash'>
  /** Changes the page's address without loading anything. */
  replaceUrl(url: string): void
  leaveFor(url: string): void

  /** For storage that answers later: `read` knows these keys once this has resolved. It never rejects. */
  load?(keys: string[]): Promise<unknown>
  /** The storage that all tabs share. Neither function throws. */
  read(key: string): string | null
  write(key: string, value: string | null): void
  /** The storage of this tab alone. It throws where it is blocked. */
  tabStorage(): Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>
  /** Missing on plain http. Requests are refused wherever storage is blocked. */
  locks(): LockManager | undefined
  /** Missing on plain http, in many apps' own browsers, and in a frame that may not use it. */
  webAuthn(): { credentials: CredentialsContainer; canAutofill(): Promise<boolean> | undefined } | undefined

  isVisible(): boolean
  hasFocus(): boolean
  /** Calls back whenever the user may have returned to this page. */
  onReturn(listener: () => void): Stop
  /** The window's events, by their names in a browser. */
  listen<Fired extends Event>(name: string, listener: (event: Fired) => void): Stop
  announce(name: string, detail?: unknown): void
}

/** Does the work from time to time and whenever the user returns, but only while the page is in view. */
export function repeatInView(host: Host, everyMs: number, work: () => unknown): Stop {
  const workIfVisible = (): unknown => host.isVisible() && work()
  const timer = setInterval(workIfVisible, everyMs)
  return all([host.onReturn(workIfVisible), () => clearInterval(timer)])
}
