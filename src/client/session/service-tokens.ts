import { notSignedIn } from '../api/errors.js'
import { type Holder, holdOne } from '../api/hold-one.js'
import { isSameSession, readClaims } from '../api/token-claims.js'
import { activeToken } from '../state/auth-state.js'
import type { SessionParts } from './session.js'

/** A token is handed out again while it has this long left, or half of its life if that is less. */
const MARGIN_MS = 60_000

/** Null for a visitor who is not signed in. It waits for a saved session to come back. */
export type GetServiceToken = (audience: string) => Promise<string | null>

function holdFor({ token }: { token: string }): number {
  const { iat = 0, exp = 0 } = readClaims(token) ?? {}
  const lifeMs = (exp - iat) * 1000
  return Math.max(lifeMs - MARGIN_MS, lifeMs / 2)
}

export function createServiceTokens({ store, api, session }: SessionParts): GetServiceToken {
  const holders = new Map<string, Holder<{ token: string }>>()

  return async (audience) => {
    await session.settled()
    const current = activeToken(store.state)
    if (!current) {
      holders.clear()
      return null
    }
    const hold = holders.get(audience) ?? holdOne(holdFor)
    holders.set(audience, hold)
    // Held only while the session has this token, since its next may name other wallets or roles.
    const { token } = await hold(current, () =>
      session.authorized((caller) => api.generateServiceToken({ audience }, caller)),
    )
    if (!isSameSession(token, activeToken(store.state))) throw notSignedIn()
    return token
  }
}
