import { endsSession } from '../auth-client-error.js'
import { activeToken } from '../auth-state.js'
import { isProvisional } from '../cookie/handle.js'
import { all, onReturn } from '../listen.js'
import { serverNow, setClockBy } from '../server-clock.js'
import { readClaims, type TokenClaims } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'
import type { Restorer } from './restore-steps.js'

const MIN_DELAY_MS = 1000
const CHECK_EVERY_MS = 60_000

export interface SessionKeeper {
  /** Asks the server now whether the session still stands. */
  check(): Promise<void>
  /** Infinite once a refresh cannot move the expiry. */
  untilRefresh(claims: TokenClaims): number
  start(): () => void
}

/** Refreshes the token halfway through its life, and notices expiry and revocation. */
export function createSessionKeeper(store: AuthStore, restorer: Restorer): SessionKeeper {
  let running = false
  let checking: Promise<void> | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let watched: string | null = null
  let tried: string | null = null
  /** The expiry that a refresh failed to move: the session's maximum age. */
  let finalExpiry: number | undefined

  const untilExpiry = ({ exp }: TokenClaims): number => exp * 1000 - serverNow(store.storage)
  const untilRefresh = ({ iat, exp }: TokenClaims): number =>
    exp === finalExpiry ? Number.POSITIVE_INFINITY : (iat + exp) * 500 - serverNow(store.storage)

  const untilDue = (claims: TokenClaims): number => Math.min(untilRefresh(claims), untilExpiry(claims))

  function schedule(): void {
    clearTimeout(timer)
    watched = activeToken(store.state)
    const claims = readClaims(watched)
    // A handle made up at the start has no times, and the restorer is already asking for them.
    if (!running || !claims || isProvisional(watched)) return
    const dueIn = untilDue(claims)
    // A refresh that failed is tried again in half the time that is left. Past the expiry only a wrong
    // clock keeps the session alive, and the checks thin out again.
    const delay = dueIn <= 0 && tried === watched ? Math.abs(untilExpiry(claims)) / 2 : dueIn
    timer = setTimeout(checkIfNeeded, Math.min(Math.max(delay, MIN_DELAY_MS), CHECK_EVERY_MS))
  }

  function checkIfNeeded(): void {
    const claims = readClaims(watched)
    if ((claims && untilDue(claims) <= 0) || !document.hidden) void check()
    else schedule()
  }

  async function refresh(old: string, claims: TokenClaims): Promise<void> {
    const { token } = await store.api.refreshSession(old)
    const fresh = readClaims(token)
    if (!fresh) return
    setClockBy(store.storage, token)
    if (fresh.iat > claims.iat && fresh.exp <= claims.exp) finalExpiry = fresh.exp
    // A link or an unlink in the meantime has brought a more up-to-date token.
    if (store.state.token === old) store.replaceToken(claims.sid, token)
  }

  async function ask(token: string, claims: TokenClaims): Promise<void> {
    tried = token
    try {
      if (untilRefresh(claims) <= 0 && !isProvisional(token)) await refresh(token, claims)
      else await restorer.verify(token)
    } catch (error) {
      if (endsSession(error)) await restorer.refused(token)
      // Probably expired, but only the server can say: keep the token and stop vouching for it. A cookie
      // session outlasts its token, so there the outage is simply waited out.
      else if (!store.jar && untilExpiry(claims) <= 0 && watched === token) restorer.restore()
    }
  }

  async function check(): Promise<void> {
    const token = activeToken(store.state)
    const claims = readClaims(token)
    if (!token || !claims) return
    checking ??= ask(token, claims).finally(() => {
      checking = undefined
      schedule()
    })
    await checking
  }

  function start(): () => void {
    running = true
    schedule()
    return all([
      store.subscribe(() => activeToken(store.state) !== watched && schedule()),
      onReturn(checkIfNeeded),
      () => {
        running = false
        clearTimeout(timer)
      },
    ])
  }

  return { check, untilRefresh, start }
}
