import { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import { quote } from '../../../shared/quote.js'
import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import type { Roles } from '../access/roles.js'
import { isRefused } from '../accounts/admit-by-role.js'
import { dropMethod } from '../accounts/drop-method.js'
import { lastWayIn, losesRequiredRole, requireStillLinked } from '../accounts/last-way-in.js'
import { type LinkedMethod, readMethods } from '../accounts/linked-methods.js'
import { lockUser } from '../accounts/lock-user.js'
import { listMethods } from '../accounts/methods.js'
import type { Uses } from '../parts.js'

/** How an operator names a method. */
export type MethodReference = { id: string } | { type: AuthMethodType; identifier: string }

export interface Removal {
  userId: number
  methodId: string
  method: AuthMethodType
  sessionsEnded: number
}

interface Guards {
  /** Skips them all, and so reads no chain: a stolen wallet must be removable whatever it holds, and in an outage. */
  force: boolean
  /** Whether a method of this type can sign in. */
  isOn(type: AuthMethodType): boolean
}

/**
 * Does for an operator what `unlink` does for a user, and also takes a method that is on hold.
 * Throws NOT_FOUND, and unless forced LAST_AUTH_METHOD, SIGN_IN_REFUSED or RPC_UNAVAILABLE.
 */
export async function removeMethod(
  { db, clock, outbox, roles }: Uses<'db' | 'clock' | 'outbox' | 'roles'>,
  reference: MethodReference,
  { force, isOn }: Guards,
): Promise<Removal> {
  const found = await findNamedMethod(db, reference)
  const { id, user_id: userId } = found
  const isGuarded = !force && found.held_at === null
  // Before the change, so that no lock waits for a chain.
  const judged = isGuarded && roles ? await requireSameAccess(db, roles, found).catch(explainOutage) : []

  return transactFor(db, userId, async (tx) => {
    await lockUser(tx, userId, clock())
    const method = await findNamedMethod(tx, { id })
    if (isGuarded) {
      const left = (await listMethods(tx, userId)).filter((other) => other.id !== id)
      if (!left.some(({ type }) => isOn(type)))
        throw lastWayIn(
          `This is the only way into the account of user ${userId}. Without it, nobody can sign in there.`,
        )
      if (roles?.required) requireStillLinked(judged, left)
    }
    const ended = await dropMethod(tx, outbox, method)
    return { userId, methodId: id, method: method.type, sessionsEnded: ended.length }
  })
}

/** The removal neither shuts the user out nor lets them in. Gives the methods that would be left. */
async function requireSameAccess(
  db: Db,
  roles: Roles,
  { id, user_id: userId }: UserAuthTable,
): Promise<LinkedMethod[]> {
  const before = await readMethods(db, userId)
  const left = before.filter((method) => method.id !== id)
  if (await losesRequiredRole(roles, before, left))
    throw lastWayIn(`Without this method, user ${userId} would lose REQUIRED_ROLE, and could not sign in.`)
  if (left.length > 0 && (await isRefused(roles, before)) && !(await isRefused(roles, left))) {
    const problem = `Without this method, user ${userId} would lose REFUSED_ROLE, and be let in again.`
    throw new AuthError('SIGN_IN_REFUSED', problem)
  }
  return left
}

/** The usual message speaks to the wallet's owner. */
function explainOutage(error: unknown): never {
  if (!(error instanceof AuthError) || error.code !== 'RPC_UNAVAILABLE') throw error
  throw new AuthError(
    error.code,
    "A chain cannot be read, so it is unknown whether this changes the user's access.",
  )
}

/** Throws NOT_FOUND. */
export async function findNamedMethod(db: Db, reference: MethodReference): Promise<UserAuthTable> {
  const method = await db
    .selectFrom('user_auth')
    .selectAll()
    .where((eb) => eb.and(reference))
    .executeTakeFirst()
  if (method) return method
  const name =
    'id' in reference
      ? `a method with the id ${quote(reference.id)}`
      : `the address ${quote(reference.identifier)}`
  throw new AuthError('NOT_FOUND', `No user has ${name}.`)
}
