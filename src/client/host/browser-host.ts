import { all, type Host, type Stop } from './host.js'

/** visibilitychange bubbles up to the window. */
const RETURN_EVENTS = ['focus', 'online', 'pageshow', 'visibilitychange']

/** What a blocked or full localStorage would not take lasts as long as the page. */
const unsaved = new Map<string, string | null>()

export const browserHost: Host = {
  isPresent: () => typeof document !== 'undefined',
  page: () => location,
  replaceUrl: (url) => history.replaceState(history.state, '', url),
  leaveFor: (url) => location.assign(url),

  read(key): string | null {
    if (unsaved.has(key)) return unsaved.get(key) ?? null
    try {
      return window.localStorage.getItem(key)
    } catch {
      return null
    }
  },
  write(key, value): void {
    try {
      if (value === null) window.localStorage.removeItem(key)
      else window.localStorage.setItem(key, value)
      unsaved.delete(key)
    } catch {
      unsaved.set(key, value)
    }
  },
  tabStorage: () => window.sessionStorage,
  locks: () => navigator.locks,
  webAuthn: () =>
    globalThis.PublicKeyCredential && policyAllows('publickey-credentials-get')
      ? {
          credentials: navigator.credentials,
          canAutofill: () => PublicKeyCredential.isConditionalMediationAvailable?.(),
        }
      : undefined,

  isVisible: () => !document.hidden,
  hasFocus: () => document.hasFocus(),
  onReturn: (listener) => all(RETURN_EVENTS.map((name) => browserHost.listen(name, listener))),
  listen(name, listener): Stop {
    window.addEventListener(name, listener as EventListener)
    return () => window.removeEventListener(name, listener as EventListener)
  },
  announce: (name, detail) => void window.dispatchEvent(new CustomEvent(name, { detail })),
}

/** A frame from another origin lacks what the page around it has not granted. Only Chromium tells. */
function policyAllows(feature: string): boolean {
  const { featurePolicy } = document as { featurePolicy?: { allowsFeature(name: string): boolean } }
  return featurePolicy?.allowsFeature(feature) ?? true
}
