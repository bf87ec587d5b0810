import type { CookieSession, TokenValidation } from './api-types.js'
import { endsSession, toClientError } from './errors.js'
import { type Calls, callsTo } from './fields.js'
import { type AuthClientOptions, graphqlRequest, type Operation, type Send } from './graphql-request.js'
import { FIELDS } from './operations.js'

interface Issued {
  token: null
  web3Wallet: string | null
  solanaWallet?: string | null
  cookieSession: CookieSession
}

export interface CookieMode extends Record<'anyone' | 'user' | 'renewing', [sessionId?: string]> {
  nobody: []
  issued: Issued
  validation: TokenValidation & { cookieSession: CookieSession | null; refreshable: boolean | null }
  unlinked: { token: null; cookieSession: CookieSession | null }
}

export const COOKIE_MODE_HEADER = 'siwegate-session'

const COOKIE_SESSION = 'cookieSession { id userId authMethod web3Wallet chain issuedAt expiresAt }'

/** Wherever Bearer mode would get a token, or a verdict on one, cookie mode asks for the session too. */
function withCookieSession(operation: Operation): Operation {
  const { field, selection } = operation
  if (field === 'validateToken')
    return { ...operation, selection: `${selection} ${COOKIE_SESSION} refreshable` }
  return /\btoken\b/.test(selection)
    ? { ...operation, selection: `${selection} ${COOKIE_SESSION}` }
    : operation
}

/** Script cannot see the token expire, so a call that is refused is made once more after a refresh. */
export function connectWithCookies(
  options: AuthClientOptions,
  onRefresh?: (session: CookieSession) => void,
): { api: Calls<typeof FIELDS, CookieMode>; send: Send } {
  const sendOnce: Send = (operation, sessionId) =>
    graphqlRequest(options, withCookieSession(operation), {
      credentials: 'include',
      headers: {
        [COOKIE_MODE_HEADER]: 'cookie',
        ...(sessionId && { 'siwegate-session-id': encodeURIComponent(sessionId) }),
      },
    })

  const send: Send = (operation, sessionId) =>
    sendOnce<never>(operation, sessionId).catch(async (error: unknown) => {
      const takesRefreshCookie = operation.field === 'refreshSession' || operation.field === 'logout'
      if (takesRefreshCookie || toClientError(error).code !== 'UNAUTHORIZED') throw error
      await refreshSession(sessionId)
      return sendOnce(operation, sessionId)
    })

  const api = callsTo<typeof FIELDS, CookieMode>(FIELDS, send)
  const refreshing = new Map<string | undefined, Promise<Issued>>()

  /** Calls that are refused together share one refresh. */
  function refreshSession(sessionId?: string): Promise<Issued> {
    const refresh =
      refreshing.get(sessionId) ??
      api
        .refreshSession(sessionId)
        .then((issued) => {
          onRefresh?.(issued.cookieSession)
          return issued
        })
        .finally(() => refreshing.delete(sessionId))
    refreshing.set(sessionId, refresh)
    return refresh
  }

  async function validateToken(sessionId?: string): Promise<CookieMode['validation']> {
    const verdict = await api.validateToken(sessionId)
    if (!verdict.refreshable) return verdict
    try {
      const { cookieSession, web3Wallet } = await refreshSession(sessionId)
      const { userId, authMethod } = cookieSession
      return { valid: true, web3Wallet, userId, authMethod, cookieSession, refreshable: false }
    } catch (error) {
      if (!endsSession(error)) throw error
      return { ...verdict, refreshable: false }
    }
  }

  return { api: { ...api, refreshSession, validateToken }, send }
}

/** A misspelt mode would otherwise put the token where script can read it. */
export function usesCookies(session = 'bearer'): boolean {
  if (session === 'bearer' || session === 'cookie') return session === 'cookie'
  throw new TypeError(`session must be "bearer" or "cookie", not ${JSON.stringify(session)}.`)
}
