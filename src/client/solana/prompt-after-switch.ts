import type { AuthStore } from '../flows/auth-store.js'
import { isAutomatic, isInUse, promptUnlessAnotherTabIs } from '../flows/prompting-tab.js'
import { all, onReturn } from '../listen.js'

/** Lets the wallet close its own window first. */
const DELAY_MS = 300

/** Asks for a sign-in with the new account once, in the tab that the user is looking at. Gives what calls it off. */
export function promptAfterSwitch(store: AuthStore, signIn: () => Promise<unknown>): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined

  function prompt(): unknown {
    const isDue = isAutomatic(store) && !store.state.loggedOut && store.storage.read('token') === null
    return isDue && store.state.status === 'IDLE' && signIn()
  }

  function promptIfInUse(): void {
    if (!isInUse(store)) return
    stop()
    promptUnlessAnotherTabIs(prompt)
  }

  function schedule(): void {
    clearTimeout(timer)
    timer = setTimeout(promptIfInUse, DELAY_MS)
  }

  const stop = all([
    onReturn(schedule),
    store.subscribe(() => store.state.status === 'IDLE' || stop()),
    () => clearTimeout(timer),
  ])
  schedule()
  return stop
}
