import { AuthError } from '../../../shared/errors.js'
import { hasRole, type Roles } from '../access/roles.js'
import type { LinkedMethod } from './linked-methods.js'

export function lastWayIn(message: string): AuthError {
  return new AuthError('LAST_AUTH_METHOD', message)
}

/** An account that has lost REQUIRED_ROLE already may still get rid of a method, such as a stolen wallet. */
export async function losesRequiredRole(
  roles: Roles,
  before: LinkedMethod[],
  left: LinkedMethod[],
): Promise<boolean> {
  const role = roles.required
  if (!role || left.length === 0) return false
  const has = async (methods: LinkedMethod[]): Promise<boolean> =>
    hasRole(await roles.ofMethods(methods, { only: role, afresh: true }), role)
  return !(await has(left)) && (await has(before))
}

/** The role is judged before the user is locked, so the methods that it was judged by may have gone since. */
export function requireStillLinked(judged: LinkedMethod[], linked: { id: string }[]): void {
  if (judged.every((method) => linked.some(({ id }) => id === method.id))) return
  throw lastWayIn('Another way to sign in has just been removed, and this one may now be needed. Try again.')
}
