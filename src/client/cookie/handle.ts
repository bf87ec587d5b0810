import { HANDLE_PREFIX, readClaims, type TokenClaims } from '../token-claims.js'

// In cookie mode the flows hold a handle where they would hold a token. It has the token's claims and no
// signature, so it opens nothing.

/** Stands for whichever session the cookies may hold, until the server has said. */
export const UNKNOWN_SESSION: string = HANDLE_PREFIX

export const idOf = (handle?: string): string | undefined => readClaims(handle ?? null)?.sid

/** What `auth.getSession` found on the server. */
export interface InitialSession {
  userId: number
  sessionId: string
  authMethod: TokenClaims['auth_method']
  web3Wallet?: string | null
  solanaWallet?: string | null
  chainId?: number | null
  roles?: string[] | null
}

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

/** Whether this page made the handle up at its start. Such a one is never saved. */
export function isProvisional(handle: string | null): boolean {
  return handle === UNKNOWN_SESSION || readClaims(handle)?.exp === 0
}
