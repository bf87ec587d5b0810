import { AuthError } from '../../../shared/errors.js'
import type { Caller } from '../../platform/http/caller.js'
import { runAuthorizeHook } from '../hooks.js'
import type { Uses } from '../parts.js'
import type { Standing } from '../roles.js'
import { requireFitsCookie } from '../sessions/cookie-size.js'
import { findByRefreshSecret, newRefreshSecret, type RefreshParts } from '../sessions/refresh-secret.js'
import { revokeSessions } from '../sessions/revoke.js'
import { sessionEnded } from '../sessions/session.js'
import type { IssuedToken } from '../sessions/token-issuer.js'
import { requireNotRefused, requireRequiredRole, withEntrant } from './admit-by-role.js'
import type { SignInRequest } from './commit-sign-ins.js'
import { unpackMethods } from './linked-methods.js'
import { findMethod } from './methods.js'
import type { Identity, Proof } from './proof.js'
import { type ReclaimParts, reclaimWallet } from './reclaim.js'
import { contestsClaim, WalletIsClaimed } from './wallet-proofs.js'

export type SignInParts = RefreshParts &
  ReclaimParts &
  Uses<'hooks' | 'roles' | 'keys' | 'issuer' | 'commitSignIn'>

/** The one way in, for every method. */
export function signIn(parts: SignInParts, caller: Caller, proof: Proof): Promise<IssuedToken> {
  return caller.cookies ? openCookieSession(parts, caller, proof) : openSession(parts, caller, proof)
}

async function openSession(parts: SignInParts, caller: Caller, proof: SignInRequest): Promise<IssuedToken> {
  const { db, events, keys, issuer, commitSignIn } = parts
  const standing = await admit(parts, proof.identity)
  await keys.freshen()
  // Throws if this replica cannot sign, which should not cost the visitor their nonce.
  keys.signingKey()

  const request = { ...proof, userAgent: caller.userAgent }
  const { session, newUser } = await commitSignIn(request).catch(async (error) => {
    if (!(error instanceof WalletIsClaimed)) throw error
    await reclaimWallet(parts, caller, proof.identity)
    return commitSignIn(request)
  })
  const { id: sessionId, userId, authMethod: method } = session
  try {
    const issued = await issuer.issue(session, session.createdAt, {
      standing,
      inCookie: Boolean(caller.cookies),
    })
    if (request.refreshHash) requireFitsCookie(issued.token)
    events.record(caller, 'sign_in', { userId, sessionId, method, newUser })
    return issued
  } catch (error) {
    // Nobody holds a token for this session, so it should not appear in the user's list.
    await db.deleteFrom('sessions').where('id', '=', sessionId).execute()
    throw error
  }
}

/** Asks the app's hook and the roles, before anything is stored. Gives the roles for the first token. */
async function admit({ db, hooks, roles }: SignInParts, identity: Identity): Promise<Standing | undefined> {
  if (!hooks.authorize && !roles) return undefined
  const method = await findMethod(db, identity)
  await runAuthorizeHook(hooks, 'signIn', identity, method?.user_id)
  if (!roles) return undefined
  const stored = unpackMethods(method?.methods)
  // What a delegate has brought in is about to be put on hold, and must neither let the key in nor keep it out.
  const staying =
    method && contestsClaim({ method, identity })
      ? stored.filter(({ createdAt }) => method.held_at === null && createdAt < (method.claimed_at ?? 0))
      : stored
  const methods = withEntrant(staying, identity)
  const standing = await roles.ofMethods(methods, { afresh: true })
  await requireNotRefused(roles, methods, standing)
  await requireRequiredRole(roles, methods, standing)
  return standing
}

/** A browser holds one set of cookies, so the session that it had ends here. */
async function openCookieSession(parts: SignInParts, caller: Caller, proof: Proof): Promise<IssuedToken> {
  const replaced = await findByRefreshSecret(parts, caller)
  if (caller.cookies?.namesSession) {
    if (!replaced) throw sessionEnded()
    if ((await findMethod(parts.db, proof.identity))?.user_id !== replaced.userId) {
      throw new AuthError('ACCOUNT_MISMATCH', 'That sign-in belongs to another account.')
    }
  }
  const { secret, hash } = newRefreshSecret()
  const issued = await openSession(parts, caller, { ...proof, refreshHash: hash })
  if (replaced)
    await revokeSessions(parts, caller, {
      userId: replaced.userId,
      sessionId: replaced.id,
      reason: 'replaced',
    })
  return { ...issued, refreshSecret: secret }
}
