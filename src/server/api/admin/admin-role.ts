import { AuthError } from '../../../shared/errors.js'
import { quote } from '../../../shared/quote.js'
import { hasRole, type Roles, requireRole } from '../../core/access/roles.js'
import type { LinkedMethod } from '../../core/accounts/linked-methods.js'
import { readOpeningIdentity } from '../../core/sessions/recheck.js'
import { type Session, sessionEnded } from '../../core/sessions/session.js'
import type { Db } from '../../platform/db/tables.js'

/**
 * The method that opened the session must count toward the role. Otherwise whoever held an
 * admin's token for a minute could link a wallet, and be an admin for good. Throws ROLE_REQUIRED or RPC_UNAVAILABLE.
 */
export async function requireAdminRole(db: Db, roles: Roles, session: Session, role: string): Promise<void> {
  await requireRole(roles, session, role)
  const { authId, methods = [] } = session
  const linked = methods.find(({ id }) => id === authId)
  if (!linked) throw sessionEnded()
  // A contract's signature speaks only for its own chain.
  const { wallet } = await readOpeningIdentity(db, session)
  const opener = wallet?.contractProof ? { ...linked, onlyOn: [wallet.chainId] } : linked
  const gives = async (some: LinkedMethod[]): Promise<boolean> =>
    hasRole(await roles.ofMethods(some, { only: role }), role)

  if (await gives([opener])) return
  // The role may take several methods together. The newest that it can do without are left out first.
  let needed = methods.map((method) => (method === linked ? opener : method))
  for (const method of needed.toReversed()) {
    const without = needed.filter((other) => other !== method)
    if (await gives(without)) needed = without
  }
  if (needed.includes(opener) && (await gives(needed))) return
  throw new AuthError(
    'ROLE_REQUIRED',
    `This account has the role ${quote(role)}, but not through the method that you signed in with. Sign in with the one that gives it.`,
  )
}
