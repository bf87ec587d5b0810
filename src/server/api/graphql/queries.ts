import { decodeJwt } from 'jose/jwt/decode'
import { readProfile } from '../../core/accounts/profile.js'
import type { Call, Operation, SignedInCall } from '../../core/interfaces/operation.js'
import type { OpenMethod } from '../../core/interfaces/sign-in-method.js'
import type { Uses } from '../../core/parts.js'
import { listSessions } from '../../core/sessions/list.js'
import { findByRefreshSecret } from '../../core/sessions/refresh-secret.js'
import type { Session } from '../../core/sessions/session.js'
import { type CallerParts, whoIsCalling } from '../../core/sessions/who-is-calling.js'
import { type WhyEndedParts, whyEnded } from '../../core/sessions/why-ended.js'
import type { Caller } from '../../platform/http/caller.js'
import { type CookieSession, toCookieSession } from './cookie-mode.js'
import { checkRole } from './role-fields.js'

export type QueryParts = CallerParts & WhyEndedParts & Uses<'settings' | 'roles'>

export function queries(parts: QueryParts, methods: readonly OpenMethod[]): Record<string, Operation> {
  const config: object = Object.assign(
    { appName: parts.settings.appName },
    ...methods.map((method) => method.config),
  )
  return {
    validateToken: {
      // An app's backend asks on behalf of all its users, from one address.
      perMinute: 'unlimited',
      run: ({ caller, args }: Call<{ audience?: string | null }>) =>
        validateToken(parts, caller, args.audience ?? undefined),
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

async function validateToken(parts: QueryParts, caller: Caller, audience?: string): Promise<object> {
  const { token, cookies } = caller
  const session = await whoIsCalling(parts, caller, { audience })
  if (!session) {
    const refreshable = audience === undefined && (await findByRefreshSecret(parts, caller)) !== undefined
    return { valid: false, refreshable, endReason: () => whyEnded(parts, caller) }
  }
  const { userId, wallets, authMethod, methods } = session
  const readCookieSession = cookies && (() => describeCookie(parts, session, token as string))
  return { valid: true, userId, authMethod, methods, readCookieSession, ...wallets }
}

function describeCookie(parts: Uses<'roles'>, session: Session, token: string): CookieSession {
  const { iat, exp, roles } = decodeJwt<{ iat: number; exp: number; roles?: string[] }>(token)
  return toCookieSession({
    session,
    roles: parts.roles && roles,
    issuedAt: iat * 1000,
    expiresAt: exp * 1000,
  })
}
