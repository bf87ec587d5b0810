import { AuthError } from '../../../shared/errors.js'
import type { Caller } from '../../platform/http/caller.js'
import { runAuthorizeHook } from '../access/hooks.js'
import type { Credential, Roles, Standing } from '../access/roles.js'
import type { Uses } from '../parts.js'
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
import { contestsClaim, predatesClaim, WalletIsClaimed } from './wallet-proofs.js'

export type SignInParts = RefreshParts &
  ReclaimParts &
  Uses<'hooks' | 'roles' | 'keys' | 'issuer' | 'commitSignIn'>

/** The one way in, for every method. */
export function signIn(parts: SignInParts, caller: Caller, proof: Proof): Promise<IssuedToken> {
  return caller.cookies ? openCookieSession(parts, caller, proof) : openSession(parts, caller, proof)
}

async function openSession(parts: SignInParts, caller: Caller, proof: SignInRequest): Promise<IssuedToken> {
  const { db, roles, events, keys, issuer, commitSignIn } = parts
  const admitted = await admit(parts, proof.identity)
  await keys.freshen()
  // Throws if this replica cannot sign, which should not cost the visitor their nonce.
  keys.signingKey()

  const request = { ...proof, userAgent: caller.userAgent }
  const { session, newUser, methods } = await commitSignIn(request).catch(async (error) => {
    if (!(error instanceof WalletIsClaimed)) throw error
    await reclaimWallet(parts, caller, proof.identity)
    return commitSignIn(request)
  })
  const { id: sessionId, userId, authMethod: method } = session
  try {
    // A link or an unlink may have come between the judging and the commit.
    const standing =
      roles && methods !== admitted?.methods
        ? await judge(roles, withEntrant(unpackMethods(methods), proof.identity))
        : admitted?.standing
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

/** Asks the app's hook and the roles, before anything is stored. Gives the roles, and the methods that were found. */
async function admit(
  { db, hooks, roles }: SignInParts,
  identity: Identity,
): Promise<{ standing: Standing; methods?: string | null } | undefined> {
  if (!hooks.authorize && !roles) return undefined
  const method = await findMethod(db, identity)
  await runAuthorizeHook(hooks, 'signIn', identity, method?.user_id)
  if (!roles) return undefined
  let stored = unpackMethods(method?.methods)
  if (method && contestsClaim({ method, identity })) {
    if (method.held_at !== null) stored = []
    // What is about to be put on hold lets nobody in, and a hold is no way out of a refusal.
    await requireNotRefused(roles, stored)
    stored = stored.filter(({ createdAt }) => predatesClaim(createdAt, method))
  }
  return { standing: await judge(roles, withEntrant(stored, identity)), methods: method?.methods }
}

async function judge(roles: Roles, methods: Credential[]): Promise<Standing> {
  const judged = roles.ofMethods(methods, { afresh: true })
  // Side by side, so that a smart wallet's two questions leave in one call.
  const [standing] = await Promise.all([judged, requireNotRefused(roles, methods, judged)])
  await requireRequiredRole(roles, methods, standing)
  return standing
}

/** A browser holds one set of cookies, so the session that it had ends here. */
async function openCookieSession(parts: SignInParts, caller: Caller, proof: Proof): Promise<IssuedToken> {
  const replaced = await findByRefreshSecret(parts, caller)
  if (caller.cookies?.namesSession) {
    if (!replaced) throw sessionEnded()
    if ((await findMethod(parts.db, proof.identity))?.user_id !== replaced.userId) throw anotherAccount()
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

export function anotherAccount(): AuthError {
  return new AuthError('ACCOUNT_MISMATCH', 'That sign-in belongs to another account.')
}
