import type { CookieSession } from '../api/api-types.js'
import { HANDLE_PREFIX, readClaims } from '../api/token-claims.js'
import type { InitialSession } from '../state/auth-view.js'

// In cookie mode the flows hold a handle where they would hold a token. It has the token's claims and no
// signature, so it opens nothing.

/** Stands for whichever session the cookies may hold, until the server has said. */
export const UNKNOWN_SESSION: string = HANDLE_PREFIX

/** Whether this page made the handle up at its start. Such a one is never saved. */
export function isProvisional(handle: string | null): boolean {
  return handle === UNKNOWN_SESSION || readClaims(handle)?.exp === 0
}

export const idOf = (handle?: string): string | undefined => readClaims(handle ?? null)?.sid

export function initialHandle(session: InitialSession, issue: object = { iat: 0, exp: 0 }): string {
  const claims = {
    sid: session.sessionId,
    userId: session.userId,
    auth_method: session.authMethod,
    web3_wallet: session.web3Wallet ?? undefined,
    chain_id: session.chainId ?? undefined,
    ...issue,
  }
  return HANDLE_PREFIX + JSON.stringify(claims)
}

/** The handle for a session that the server has described. */
export function handleOf(session: CookieSession): string {
  const seconds = (time: string): number => Date.parse(time) / 1000
  return initialHandle(
    { ...session, sessionId: session.id, chainId: Number(session.chain?.split(':')[1]) || null },
    // As with tokens, each is new: that is how every tab learns of a link made within the same second.
    { iat: seconds(session.issuedAt), exp: seconds(session.expiresAt), revision: Math.random() },
  )
}

export function standForSameToken(handle: string | null, other: string): boolean {
  const [a, b] = [readClaims(handle), readClaims(other)]
  return a?.sid === b?.sid && a?.exp === b?.exp && a?.web3_wallet === b?.web3_wallet
}
