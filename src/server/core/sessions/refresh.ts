import type { Caller } from '../../platform/http/caller.js'
import type { OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import { type RecheckParts, recheckSession } from './recheck.js'
import type { Session } from './session.js'
import type { IssuedToken } from './token-issuer.js'

export async function refreshSession(
  parts: RecheckParts & Uses<'issuer'>,
  methods: readonly OpenMethod[],
  caller: Caller,
  session: Session,
): Promise<IssuedToken> {
  const { id: sessionId, userId, authMethod: method } = session
  const standing = await parts.roles?.ofMethods(session.methods ?? [], { afresh: true })
  await recheckSession(parts, methods, caller, session, standing)
  const issued = await parts.issuer.renew(sessionId, { standing, inCookie: Boolean(caller.cookies) })
  parts.events.record(caller, 'refresh', { userId, sessionId, method })
  return issued
}
