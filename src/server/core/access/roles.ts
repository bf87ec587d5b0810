import { AuthError } from '../../../shared/errors.js'
import { quote } from '../../../shared/quote.js'
import type { Requirement } from '../../../shared/requirement.js'
import type { LinkedMethod } from '../accounts/linked-methods.js'
import type { Session } from '../sessions/session.js'
import { describeNeeds, NOBODY_HAS_ACCESS } from './describe-needs.js'

/** A user's roles. Both lists are sorted. */
export interface Standing {
  granted: string[]
  /** Left out only because a chain could not be read. */
  unknown: string[]
}

/** One of a user's sign-in methods, as far as roles go. */
export type Credential = Pick<LinkedMethod, 'type' | 'identifier' | 'onlyOn'>

/** Whose roles are asked for. A session brings its user's methods along; otherwise they are looked up. */
export type Holder = Pick<Session, 'userId' | 'methods'>

/** Where the roles feature plugs into core. */
export interface Roles {
  readonly names: readonly string[]
  /** REQUIRED_ROLE. */
  readonly required?: string
  /** REFUSED_ROLE. */
  readonly refused?: string
  /** Any one entry grants the role, when each of its requirements is met. */
  needs(role: string): Requirement[][]
  /** With `only`, no other role is judged, and no chain is read for another. */
  of(holder: Holder, only?: string): Promise<Standing>
  /** All roles, but a chain is waited for in full only where `role` needs it, and otherwise briefly. */
  atGate(holder: Holder, role: string | undefined): Promise<Standing>
  /**
   * For methods that need not be an account's, or all of them. `afresh` asks the chains now, so that a new token shows
   * what was bought a moment ago. A loop is slowed.
   */
  ofMethods(methods: Credential[], how: { only?: string; afresh?: boolean }): Promise<Standing>
  close(): void
}

/** Throws NOT_FOUND for a name that is not a role. */
export function findRole(roles: Roles | undefined, role: string): Roles {
  if (roles?.names.includes(role)) return roles
  const hint = roles ? '' : ': the server has no ROLES_FILE'
  throw new AuthError('NOT_FOUND', `There is no role ${quote(role)}${hint}.`)
}

/** Throws RPC_UNAVAILABLE where it cannot be told, since an outage is not a "no". */
export function hasRole({ granted, unknown }: Standing, role: string): boolean {
  if (!unknown.includes(role)) return granted.includes(role)
  throw new AuthError(
    'RPC_UNAVAILABLE',
    'What your wallets hold cannot be checked just now. Try again shortly.',
  )
}

export function roleRequired(roles: Roles, role: string): AuthError {
  return new AuthError('ROLE_REQUIRED', `This needs the role ${quote(role)}. ${adviceFor(roles, role)}`)
}

/** Throws ROLE_REQUIRED or RPC_UNAVAILABLE. */
export async function requireRole(roles: Roles, holder: Holder, role: string): Promise<void> {
  if (!hasRole(await roles.of(holder, role), role)) throw roleRequired(roles, role)
}

export function adviceFor(roles: Roles, role: string): string {
  const ways = describeNeeds(roles.needs(role))
  return ways.length > 0 ? `You need to ${ways.join(', or ')}.` : NOBODY_HAS_ACCESS
}
