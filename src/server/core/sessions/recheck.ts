import { AuthError } from '../../../shared/errors.js'
import type { Db } from '../../platform/db/tables.js'
import type { Caller } from '../../platform/http/caller.js'
import { runAuthorizeHook } from '../access/hooks.js'
import type { Standing } from '../access/roles.js'
import { requireNotRefused, requireRequiredRole } from '../accounts/admit-by-role.js'
import type { ContractProof, Identity } from '../accounts/proof.js'
import { type Lapse, methodFor, type OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import { revokeSessions } from './revoke.js'
import { type Session, sessionEnded } from './session.js'
import { noteLapse } from './why-ended.js'

export type RecheckParts = Uses<'db' | 'hooks' | 'roles' | 'events'>

/** Asks again what was asked at sign-in. A "no" ends the session; an outage leaves it as it is. Both throw. */
export async function recheckSession(
  parts: RecheckParts,
  methods: readonly OpenMethod[],
  caller: Caller,
  session: Session,
  standing?: Standing,
): Promise<void> {
  const { db, hooks, roles } = parts
  const { id: sessionId, userId, methods: linked = [] } = session
  const identity = await readOpeningIdentity(db, session)
  const refused = roles && (await lapseOf('role_refused', requireNotRefused(roles, linked, standing)))
  const lapse =
    refused ??
    (await methodFor(methods, identity.type)?.recheck?.(identity)) ??
    (await lapseOf('refused_by_app', runAuthorizeHook(hooks, 'refresh', identity, userId))) ??
    (roles && (await lapseOf('role_lost', requireRequiredRole(roles, linked, standing))))
  if (!lapse) return
  await noteLapse(db, session, lapse.reason)
  await revokeSessions(parts, caller, { userId, sessionId, reason: lapse.reason })
  throw new AuthError(refused ? 'SIGN_IN_REFUSED' : 'UNAUTHORIZED', lapse.message)
}

export async function readOpeningIdentity(
  db: Db,
  { id, authMethod: type, chainId }: Session,
): Promise<Identity> {
  const opened = await db
    .selectFrom('sessions')
    .innerJoin('user_auth', 'user_auth.id', 'sessions.auth_id')
    .select(['identifier', 'namespace', 'contract_proof'])
    .where('sessions.id', '=', id)
    .executeTakeFirst()
  if (!opened) throw sessionEnded()
  const { identifier, namespace, contract_proof } = opened
  if (chainId === undefined)
    return namespace ? { type, identifier, wallet: { namespace } } : { type, identifier }
  const contractProof: ContractProof | undefined = contract_proof ? JSON.parse(contract_proof) : undefined
  return { type, identifier, wallet: { namespace: namespace ?? '', chainId, contractProof } }
}

async function lapseOf(reason: string, admission: Promise<void>): Promise<Lapse | undefined> {
  try {
    await admission
    return undefined
  } catch (error) {
    if (!(error instanceof AuthError) || error.code !== 'SIGN_IN_REFUSED') throw error
    return { reason, message: error.message }
  }
}
