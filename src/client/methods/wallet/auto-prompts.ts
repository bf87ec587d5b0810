import type { Parts } from '../../account/account.js'
import { all, type Stop } from '../../host/host.js'

const PROMPT_LOCK = 'siwegate-prompt'

/** A connector reports "connected" a moment before it can take a request, and a wallet closes its own window first. */
const DELAY_MS = 300

/** Whether a wallet may be prompted without a tap, and by which tab. */
export interface AutoPrompts {
  /** Takes the app's `autoAuthenticate`. */
  allow(allowed: boolean): void
  /** Turns them off until the returned function is called. */
  hold(): Stop
  areOn(): boolean
  /** Keeps other tabs from prompting while this one has a prompt open. */
  holdOtherTabs(prompt: Promise<unknown>): void
  /** Prompts a wallet that is due, in the one tab that the user is looking at. */
  watch<Wallet>(due: () => Wallet | undefined, prompt: (wallet: Wallet) => Promise<unknown>): Stop
}

export interface WalletParts extends Parts {
  autoPrompts: AutoPrompts
}

export function createAutoPrompts({ host, storage, store, session }: Parts): AutoPrompts {
  let allowed = false
  let holds = 0

  const areOn = (): boolean => allowed && holds === 0
  /** The focus only chooses between tabs. A frame or a web view may be in use and not have it. */
  const isInUse = (): boolean => host.isVisible() && (host.hasFocus() || !session.hasOtherTabs())
  const mayPrompt = (): boolean =>
    areOn() && store.loaded.configSettled && storage.read('token') === null && isInUse()

  function changeHolds(by: number): void {
    holds += by
    store.notify()
  }

  function unlessAnotherTabPrompts(prompt: () => unknown): void {
    const locks = host.locks()
    if (locks) locks.request(PROMPT_LOCK, { ifAvailable: true }, (lock) => lock && prompt()).catch(prompt)
    else prompt()
  }

  return {
    areOn,
    allow(value): void {
      allowed = value
    },
    hold(): Stop {
      changeHolds(1)
      return () => changeHolds(-1)
    },
    holdOtherTabs(prompt): void {
      const locks = host.locks()
      locks?.request(PROMPT_LOCK, { mode: 'shared' }, () => prompt).catch(() => undefined)
    },
    watch(due, prompt): Stop {
      let timer: ReturnType<typeof setTimeout> | undefined
      let stopped = false

      function promptIfDue(): unknown {
        const wallet = due()
        return wallet && !stopped && mayPrompt() && prompt(wallet)
      }
      function schedule(): void {
        clearTimeout(timer)
        if (due() && mayPrompt()) timer = setTimeout(() => unlessAnotherTabPrompts(promptIfDue), DELAY_MS)
      }
      function stop(): void {
        stopped = true
        clearTimeout(timer)
      }

      schedule()
      return all([store.subscribe(schedule), host.onReturn(schedule), stop])
    },
  }
}
