import type { AuthResult } from '../state/auth-result.js'

/** How a link or a fresh proof that left the page has ended. */
interface Return {
  result: AuthResult
  /** The change that was waiting for it. */
  resume: unknown
}

/** Carries a change to the account across a proof that leaves the page, such as a trip to an OAuth provider. */
export interface Detour {
  /** The change, as plain data, that the next fresh proof is for. */
  carried?: unknown
  cameBack(back: Return): void
  /** Resolves only on a page that such a proof came back to, and only for the first to ask. */
  takeReturn(): Promise<Return> | undefined
}

export function createDetour(): Detour {
  let arrive: Detour['cameBack']
  let arrival: Promise<Return> | undefined = new Promise((resolve) => {
    arrive = resolve
  })

  return {
    cameBack: (back) => arrive(back),
    takeReturn(): Promise<Return> | undefined {
      const taken = arrival
      arrival = undefined
      return taken
    },
  }
}
