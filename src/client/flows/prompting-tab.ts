import type { AuthStore } from './auth-store.js'
import { PROMPT_LOCK } from './wallet-flow.js'

// Whether a wallet may be prompted unasked, and by which tab.

export function isAutomatic({ automatic, holds, loaded }: AuthStore): boolean {
  return automatic && holds === 0 && loaded.configSettled
}

/** The focus only chooses between tabs. A frame or a web view may be in use and not have it. */
export function isInUse(store: AuthStore): boolean {
  return !document.hidden && (document.hasFocus() || !store.hasOtherTabs)
}

export function promptUnlessAnotherTabIs(prompt: () => unknown): void {
  if (!navigator.locks) prompt()
  else navigator.locks.request(PROMPT_LOCK, { ifAvailable: true }, (lock) => lock && prompt()).catch(prompt)
}
