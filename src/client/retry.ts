import { endsSession, toClientError } from './auth-client-error.js'
import { all, listen } from './listen.js'

const FIRST_DELAY_MS = 1000
const MAX_DELAY_MS = 30_000

/**
 * Calls `work` until it succeeds, the token is refused, `wanted` turns false or the returned function is
 * called. Between tries it backs off, with jitter so that a server coming back is not met by every tab at once.
 */
export function retry(work: () => Promise<unknown>, wanted?: (failures: number) => boolean): () => void {
  let stopped = false

  async function attempt(failures: number): Promise<void> {
    if (stopped || wanted?.(failures) === false) return
    try {
      await work()
    } catch (error) {
      if (endsSession(error)) return
      const backoff = Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS) * (0.75 + Math.random() / 2)
      const stopWaiting = all([listen('online', tryAgain), () => clearTimeout(timer)])
      const timer = setTimeout(
        tryAgain,
        Math.max(backoff, (toClientError(error).retryAfterSeconds ?? 0) * 1000),
      )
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
