import { all, type Host, type Stop } from '../host/host.js'
import { endsSession, toClientError } from './errors.js'

const FIRST_DELAY_MS = 1000
const MAX_DELAY_MS = 30_000

/**
 * Calls `work` until it succeeds, the token is refused, `wanted` turns false or the returned function is
 * called. Between tries it backs off, with jitter so that a server coming back is not met by every tab at once.
 */
export function retry(
  host: Host,
  work: () => Promise<unknown>,
  wanted?: (failures: number) => boolean,
): Stop {
  let stopped = false

  async function attempt(failures: number): Promise<void> {
    if (stopped || wanted?.(failures) === false) return
    try {
      await work()
    } catch (error) {
      if (endsSession(error)) return
      const backoff = Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS) * (0.75 + Math.random() / 2)
      const stopWaiting = all([host.listen('online', tryAgain), () => clearTimeout(timer)])
      const { retryAfterSeconds = 0 } = toClientError(error)
      const timer = setTimeout(tryAgain, Math.max(backoff, retryAfterSeconds * 1000))
      function tryAgain(): void {
        stopWaiting()
        void attempt(failures + 1)
      }
    }
  }

  void attempt(0)
  return () => {
    stopped = true
  }
}

/** Loads, and keeps trying through an outage. Once it is stopped, neither callback is called. */
export function keepLoading<Value>(
  host: Host,
  load: () => Promise<Value>,
  onLoaded: (value: Value) => void,
  onFailed?: (error: unknown) => void,
): Stop {
  let wanted = true
  async function attempt(): Promise<void> {
    try {
      const value = await load()
      if (wanted) onLoaded(value)
    } catch (error) {
      if (wanted) onFailed?.(error)
      throw error
    }
  }
  retry(host, attempt, () => wanted)
  return () => {
    wanted = false
  }
}
