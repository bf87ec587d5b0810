import { AuthError } from '../../../shared/errors.js'
import type { Caller } from '../../platform/http/caller.js'
import { runClaimsHook } from '../access/hooks.js'
import type { SessionChange } from '../interfaces/operation.js'
import { methodFor, type OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import type { Session } from '../sessions/session.js'
import { requireRecentSignIn } from '../sessions/stronger-proof.js'
import { requireNotRefused } from './admit-by-role.js'
import { changeAccount } from './change-account.js'
import { dropMethod } from './drop-method.js'
import { lastWayIn, losesRequiredRole, requireStillLinked } from './last-way-in.js'
import { readMethods } from './linked-methods.js'
import { listMethods } from './methods.js'

export type UnlinkParts = Uses<'db' | 'clock' | 'hooks' | 'roles' | 'events' | 'issuer' | 'outbox' | 'naming'>

/** Returns a new token unless this session was opened by the method, and so ends with it. */
export async function unlink(
  { db, clock, hooks, roles, events, issuer, outbox, naming }: UnlinkParts,
  open: readonly OpenMethod[],
  caller: Caller,
  session: Session,
  methodId: string,
): Promise<SessionChange> {
  const { userId, authId } = session
  requireRecentSignIn(session, clock())
  // The chains and the app are asked before the change, so that no lock waits for them and a failure changes nothing.
  const before = await readMethods(db, userId)
  const left = before.filter(({ id }) => id !== methodId)
  if (roles) await requireNotRefused(roles, before)
  if (roles && (await losesRequiredRole(roles, before, left)))
    throw lastWayIn(
      'Without this, your account would no longer have access. Add another that gives it first.',
    )
  const appClaims =
    authId === methodId
      ? undefined
      : await runClaimsHook(hooks, { ...session, ...naming.choose(authId, left) })

  const { method, ended } = await changeAccount({ db, clock }, caller, session, async (tx) => {
    const methods = await listMethods(tx, userId)
    const method = methods.find(({ id }) => id === methodId)
    if (!method) throw new AuthError('NOT_FOUND', 'Your account has no sign-in method with that id.')
    if (!methods.some(({ id, type }) => id !== methodId && methodFor(open, type)?.isOn(type)))
      throw lastWayIn('This is your only way to sign in. Add another before removing it.')
    if (roles?.required) requireStillLinked(left, methods)
    return { method, ended: await dropMethod(tx, outbox, method, session.id) }
  })

  events.record(caller, 'unlink', { userId, sessionId: session.id, method: method.type })
  for (const id of ended) events.record(caller, 'revocation', { userId, sessionId: id, reason: 'unlink' })
  return appClaims ? issuer.renew(session.id, { appClaims, inCookie: Boolean(caller.cookies) }) : 'ended'
}
