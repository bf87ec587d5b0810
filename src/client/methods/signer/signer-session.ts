import type { IssuedToken } from '../../api/api-types.js'
import { AuthClientError, endsSession } from '../../api/errors.js'
import type { Api } from '../../api/operations.js'
import { readClaims } from '../../api/token-claims.js'

const CHECK_EVERY_MS = 60_000
const EXPIRY_MARGIN_MS = 30_000

/** Its times are on this machine's clock, and count from the token's arrival, so the server's clock may differ. */
interface Held {
  token: string
  /** The token's own `exp`. */
  exp: number
  checkAt: number
  refreshAt: number
  usableUntil: number
}

interface SessionCalls extends Pick<Api, 'validateToken' | 'refreshSession' | 'logout'> {
  signIn(): Promise<IssuedToken>
}

export interface SignerSession {
  getToken(): Promise<string>
  /** Has the next `getToken` ask the server about this token. */
  doubt(token: string): void
  logout(): Promise<void>
}

function hold({ token }: IssuedToken): Held {
  const claims = readClaims(token)
  if (!claims) throw new AuthClientError('INTERNAL_ERROR', 'The token cannot be read.')
  const [now, lifeMs] = [Date.now(), (claims.exp - claims.iat) * 1000]
  return {
    token,
    exp: claims.exp,
    checkAt: now + Math.min(lifeMs / 2, CHECK_EVERY_MS),
    refreshAt: now + lifeMs / 2,
    usableUntil: now + lifeMs - Math.min(lifeMs / 4, EXPIRY_MARGIN_MS),
  }
}

/** It works only when it is called, so no timer keeps a script from ending. */
export function createSignerSession(calls: SessionCalls): SignerSession {
  let held: Held | undefined
  let shared: Promise<string> | undefined
  let queue: Promise<unknown> = Promise.resolve()

  /** So that a logout ends the session of a sign-in under way, and no later call gets its token. */
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = queue.then(work)
    queue = result.catch(() => undefined)
    return result
  }

  /** Undefined if the server says that the session has ended. An outage changes nothing. */
  async function check(old: Held): Promise<Held | undefined> {
    let kept = old
    try {
      if (Date.now() >= old.refreshAt) {
        const fresh = hold(await calls.refreshSession(old.token))
        if (fresh.exp > old.exp) return fresh
        // The session has reached its maximum age.
        kept = { ...old, token: fresh.token, refreshAt: Number.POSITIVE_INFINITY }
      } else if (!(await calls.validateToken(old.token)).valid) return undefined
    } catch (error) {
      if (endsSession(error)) return undefined
    }
    const now = Date.now()
    return { ...kept, checkAt: now + Math.min((kept.usableUntil - now) / 2, CHECK_EVERY_MS) }
  }

  async function liveToken(): Promise<string> {
    if (held && Date.now() >= held.checkAt && Date.now() < held.usableUntil) held = await check(held)
    if (!held || Date.now() >= held.usableUntil) held = hold(await calls.signIn())
    return held.token
  }

  async function end(): Promise<void> {
    try {
      if (held) await calls.logout({}, held.token)
    } catch (error) {
      if (!endsSession(error)) throw error
    }
    held = undefined
  }

  return {
    getToken(): Promise<string> {
      if (shared) return shared
      const token: Promise<string> = inTurn(liveToken).finally(() => {
        if (shared === token) shared = undefined
      })
      shared = token
      return token
    },
    doubt(token): void {
      if (held?.token === token) held.checkAt = 0
    },
    logout(): Promise<void> {
      shared = undefined
      return inTurn(end)
    },
  }
}
