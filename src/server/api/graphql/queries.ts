import { readProfile } from '../../core/accounts/profile.js'
import type { Call, Operation, SignedInCall } from '../../core/operation.js'
import type { Uses } from '../../core/parts.js'
import { authenticate } from '../../core/sessions/authenticate.js'
import type { CookieSessionParts } from '../../core/sessions/cookie-sessions.js'
import { readJws } from '../../core/sessions/jws.js'
import { listSessions } from '../../core/sessions/list.js'
import { findByRefreshSecret } from '../../core/sessions/refresh-secret.js'
import type { Session } from '../../core/sessions/session.js'
import type { OpenMethod } from '../../core/sign-in-method.js'
import type { Caller } from '../../platform/http/caller.js'
import { type CookieSession, toCookieSession } from './cookie-mode.js'
import { checkRole } from './role-fields.js'

export type QueryParts = CookieSessionParts & Uses<'settings' | 'roles'>

export function queries(parts: QueryParts, methods: readonly OpenMethod[]): Record<string, Operation> {
  const config: object = Object.assign(
    { appName: parts.settings.appName },
    ...methods.map((method) => method.config),
  )
  return {
    validateToken: {
      // An app's backend asks on behalf of all its users, from one address.
      perMinute: 'unlimited',
      run: ({ caller }: Call) => validateToken(parts, caller),
    },
    authConfig: { perMinute: 600, run: () => config },
    me: {
      perMinute: 600,
      runSignedIn: ({ session }: SignedInCall) => readProfile(parts.db, session),
    },
    checkRole: checkRole(parts),
    mySessions: {
      perMinute: 600,
      async runSignedIn({ session }: SignedInCall) {
        const sessions = await listSessions(parts.db, session.userId, parts.clock())
        return sessions.map((listed) => ({ ...listed, current: listed.id === session.id }))
      },
    },
  }
}

async function validateToken(parts: QueryParts, caller: Caller): Promise<object> {
  const { token, cookies } = caller
  const session = await authenticate(parts, token)
  if (!session) return { valid: false, refreshable: (await findByRefreshSecret(parts, caller)) !== undefined }
  const { userId, web3Wallet, solanaWallet, authMethod, methods } = session
  const readCookieSession = cookies && (() => describeCookie(parts, session, token as string))
  return { valid: true, userId, web3Wallet, solanaWallet, authMethod, methods, readCookieSession }
}

function describeCookie(parts: Uses<'roles'>, session: Session, token: string): CookieSession {
  const { iat, exp, roles } = readJws(token, 'payload') as { iat: number; exp: number; roles?: string[] }
  return toCookieSession({
    session,
    roles: parts.roles && roles,
    issuedAt: iat * 1000,
    expiresAt: exp * 1000,
  })
}
