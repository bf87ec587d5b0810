const PAUSE_MS = 1000
const FORGET_MS = 30_000

/** Keeps a crowd from waiting on an RPC that is down. */
export interface Breaker {
  /** Notes how a call ends. */
  watch<Result>(call: Promise<Result>): Promise<Result>
  /** After a failure: not for a second, and then only while no call is under way. */
  admits(): boolean
  /** The last call failed, or calls have been under way for this long with no answer. */
  isSilent(forMs: number): boolean
}

export function createBreaker(clock: () => number): Breaker {
  let underWay = 0
  let unansweredSince = 0
  let failedAt: number | undefined

  function isOpen(): boolean {
    // A failure long ago says nothing of now, and must not turn away the next callers who come together.
    if (failedAt !== undefined && underWay === 0 && clock() > failedAt + FORGET_MS) failedAt = undefined
    return failedAt !== undefined
  }

  return {
    async watch(call) {
      if (underWay++ === 0) unansweredSince = clock()
      try {
        const result = await call
        failedAt = undefined
        unansweredSince = clock()
        return result
      } catch (error) {
        failedAt = clock()
        throw error
      } finally {
        underWay--
      }
    },
    admits: () => !isOpen() || (underWay === 0 && clock() >= (failedAt ?? 0) + PAUSE_MS),
    isSilent: (forMs) => isOpen() || (underWay > 0 && clock() >= unansweredSince + forMs),
  }
}
