import { type Host, repeatInView, type Stop } from '../../host/host.js'
import { askBrowser, type PasskeyOptions } from './ceremony.js'

const CHECK_EVERY_MS = 5000
const RETRY_AFTER_MS = 30_000

interface Offer {
  challenge(): Promise<PasskeyOptions>
  onChosen(response: string): void
  /** False where asking at once could make a loop: some password managers answer with no tap. */
  atOnce: boolean
}

/** Keeps a request open for the browser's autofill, with a challenge that is live. Nobody is told of a failure. */
export function keepOffering(host: Host, { challenge, onChosen, atOnce }: Offer): Stop {
  let open: AbortController | undefined
  let dueAt = 0

  async function renewIfDue(): Promise<void> {
    if (Date.now() < dueAt) return
    dueAt = Date.now() + RETRY_AFTER_MS
    open?.abort()
    open = new AbortController()
    const { signal } = open
    try {
      const webAuthn = host.webAuthn()
      if (!(await webAuthn?.canAutofill()) || !webAuthn || signal.aborted) return
      const options = await challenge()
      if (signal.aborted) return
      // Well before the challenge expires, since a hidden page does not renew it.
      dueAt = Date.now() + options.timeout / 2
      const response = await askBrowser(webAuthn.credentials, options, { signal, mediation: 'conditional' })
      if (!signal.aborted) onChosen(response)
    } catch {
      if (!signal.aborted) dueAt = Date.now() + RETRY_AFTER_MS
    }
  }

  if (atOnce) void renewIfDue()
  const stop = repeatInView(host, CHECK_EVERY_MS, renewIfDue)
  return () => {
    stop()
    open?.abort()
  }
}
