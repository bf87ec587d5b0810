import { endsSession } from '../api/errors.js'
import { readClaims, type TokenClaims } from '../api/token-claims.js'
import { all } from '../host/host.js'
import { activeToken } from '../state/auth-state.js'
import type { Ground } from '../state/store.js'
import { isProvisional } from './handle.js'
import { serverNow, setClockBy } from './server-clock.js'
import { type Keeper, replaceToken, type SessionMode } from './session-mode.js'

const MIN_DELAY_MS = 1000
const CHECK_EVERY_MS = 60_000
const EXPIRY_MARGIN_MS = 30_000

/** Refreshes the token halfway through its life, and notices expiry and revocation. */
export function createKeeper(ground: Ground, mode: SessionMode, restore: () => void): Keeper {
  const { host, storage, store, whileRunning } = ground
  let running = false
  let checking: Promise<void> | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let watched: string | null = null
  let tried: string | null = null
  /** The expiry that a refresh failed to move: the session's maximum age. */
  let finalExpiry: number | undefined

  const untilExpiry = ({ exp }: TokenClaims): number => exp * 1000 - serverNow(storage)
  /** Infinite once a refresh cannot move the expiry. */
  const untilRefresh = ({ iat, exp }: TokenClaims): number =>
    exp === finalExpiry ? Number.POSITIVE_INFINITY : (iat + exp) * 500 - serverNow(storage)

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
    if ((claims && untilDue(claims) <= 0) || host.isVisible()) void check()
    else schedule()
  }

  async function refresh(old: string): Promise<void> {
    const { token } = await mode.api.refreshSession(old)
    const [claims, fresh] = [readClaims(old), readClaims(token)]
    if (!claims || !fresh) return
    setClockBy(storage, token)
    if (fresh.iat > claims.iat && fresh.exp <= claims.exp) finalExpiry = fresh.exp
    // A link or an unlink in the meantime has brought a more up-to-date token.
    if (store.state.token === old) replaceToken(store, claims.sid, token)
  }

  async function ask(token: string, claims: TokenClaims): Promise<void> {
    tried = token
    try {
      if (untilRefresh(claims) <= 0 && !isProvisional(token)) await refresh(token)
      else await mode.verify(token)
    } catch (error) {
      if (endsSession(error)) await mode.refused(token)
      // Probably expired, but only the server can say: keep the token and stop vouching for it.
      else if (!mode.outlastsToken && untilExpiry(claims) <= 0 && watched === token) restore()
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

  function isExpiring(): boolean {
    const claims = readClaims(activeToken(store.state))
    return claims !== null && untilRefresh(claims) <= 0 && untilExpiry(claims) < EXPIRY_MARGIN_MS
  }

  whileRunning(() => {
    running = true
    schedule()
    return all([
      store.subscribe(() => activeToken(store.state) !== watched && schedule()),
      host.onReturn(checkIfNeeded),
      () => {
        running = false
        clearTimeout(timer)
      },
    ])
  })

  return { check, refresh, isExpiring }
}
