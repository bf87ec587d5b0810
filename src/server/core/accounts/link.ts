import { AuthError } from '../../../shared/errors.js'
import type { Db } from '../../platform/db/tables.js'
import type { Caller } from '../../platform/http/caller.js'
import { runAuthorizeHook, runClaimsHook } from '../access/hooks.js'
import { type Intent, linkTo } from '../nonces/intent.js'
import { consumeNonces } from '../nonces/nonces.js'
import type { Uses } from '../parts.js'
import type { Session } from '../sessions/session.js'
import { requireRecentSignIn } from '../sessions/stronger-proof.js'
import type { IssuedToken } from '../sessions/token-issuer.js'
import { requireNotRefused, withEntrant } from './admit-by-role.js'
import { changeAccount } from './change-account.js'
import { readMethods } from './linked-methods.js'
import { authorizeMerge, endAccount, inUse, requireMergeable } from './merge.js'
import { findMethod, methodRow, requireRoom } from './methods.js'
import type { Proof } from './proof.js'
import { recordWalletProof } from './wallet-proofs.js'

export type LinkParts = Uses<
  'settings' | 'db' | 'clock' | 'hooks' | 'roles' | 'events' | 'issuer' | 'outbox' | 'naming'
>

/** The one way that an identity joins an account. Linking one that is already there changes nothing. */
export async function link(
  { settings, db, clock, hooks, roles, events, issuer, outbox, naming }: LinkParts,
  caller: Caller,
  session: Session,
  prove: (intent: Intent) => Promise<Proof>,
  merge: boolean,
): Promise<IssuedToken> {
  const { userId } = session
  if (merge && !settings.accountMerge)
    throw new AuthError('METHOD_NOT_CONFIGURED', 'Merging is off: the server has no ACCOUNT_MERGE=on.')
  // Before the proof is looked at, so that it is still good after the user has signed in again.
  requireRecentSignIn(session, clock())
  const { identity, nonceId, alreadyUsed } = await prove(linkTo(userId))
  await runAuthorizeHook(hooks, 'link', identity, userId)
  const before = await readMethods(db, userId)
  if (roles) await requireNotRefused(roles, withEntrant(before, identity))
  const fromUserId = merge ? await authorizeMerge({ db, hooks }, identity, userId) : undefined
  // Asked before the change, so that a hook that fails changes nothing.
  const appClaims = await runClaimsHook(hooks, {
    ...session,
    ...naming.choose(session.authId, [...before, { id: '', ...identity }]),
  })

  /** If it ends an account, gives the sessions that ended with it. */
  async function join(tx: Db): Promise<string[] | undefined> {
    const now = clock()
    // A refusal below rolls this back, so the same proof can come again as a merge.
    if (!(await consumeNonces(tx, [nonceId], now)).has(nonceId)) throw alreadyUsed()
    const stored = await findMethod(tx, identity)
    // One that is on hold belongs to whoever proves it.
    const known = stored?.held_at === null ? stored : undefined
    if (stored && !known) await tx.deleteFrom('user_auth').where('id', '=', stored.id).execute()
    if (known?.user_id === userId) {
      await recordWalletProof(tx, { method: known, identity }, now)
      return undefined
    }
    await requireRoom(tx, userId)
    if (known) {
      const offer = settings.accountMerge ? await requireMergeable(tx, identity, known) : undefined
      if (known.user_id !== fromUserId) throw inUse(offer)
    }
    const ended = known && (await endAccount(tx, outbox, known.user_id, userId))
    const method = methodRow(userId, identity, now)
    // A delegate that claimed the wallet does not follow it into this account.
    if (stored && stored.claimed_at !== null) method.claimed_at = 0
    await tx.insertInto('user_auth').values(method).execute()
    await recordWalletProof(tx, { method, identity }, now)
    await outbox.write(tx, [{ type: 'method.linked', userId, method }])
    return ended
  }

  const ended = await changeAccount({ db, clock }, caller, session, join, fromUserId)
  if (ended) {
    events.record(caller, 'account_merged', { userId, sessionId: session.id, fromUserId })
    for (const sessionId of ended)
      events.record(caller, 'revocation', { userId: fromUserId, sessionId, reason: 'merged' })
  }
  events.record(caller, 'link', { userId, sessionId: session.id, method: identity.type })
  return issuer.renew(session.id, { appClaims, inCookie: Boolean(caller.cookies) })
}
