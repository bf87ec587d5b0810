import { AuthError } from '../shared/errors.js'
import { quote } from '../shared/quote.js'
import { OTHER_ROLES } from '../shared/requirement.js'

export interface VerifyOptions {
  /** Refuses a user who lacks this role, with ROLE_REQUIRED. */
  role?: string
  /** Refuses a session whose proof is more than this many seconds old, with REAUTH_REQUIRED. */
  maxAge?: number
}

export function roleOf(options: VerifyOptions | undefined): string | undefined {
  // Ignored, these near misses would let everyone in.
  if (typeof options === 'string' || Array.isArray(options) || Object.hasOwn(options ?? {}, 'roles'))
    throw new TypeError("name one role, as in { role: 'holder' }")
  // `tokens.map(verify)` passes an index.
  if (typeof options !== 'object' || !options || !('role' in options)) return undefined
  // A role that is named but undefined is an unset variable, not a wish to let everyone in.
  if (typeof options.role === 'string' && options.role !== '') return options.role
  throw new TypeError("role must be one of the roles in the server's ROLES_FILE")
}

export function requireRole({ roles, unknown_roles }: Record<string, unknown>, role: string): void {
  if (Array.isArray(roles) && roles.includes(role)) return
  if (Array.isArray(unknown_roles) && unknown_roles.includes(role)) {
    const problem = `A chain could not be read, so the role ${quote(role)} is not known. Refresh the token shortly.`
    throw new AuthError('RPC_UNAVAILABLE', problem)
  }
  if (Array.isArray(unknown_roles) && unknown_roles.includes(OTHER_ROLES)) {
    const problem = `The token had no room to tell of the role ${quote(role)}. Refresh it shortly, or use checkRevocation.`
    throw new AuthError('RPC_UNAVAILABLE', problem)
  }
  throw new AuthError('ROLE_REQUIRED', `This needs the role ${quote(role)}.`)
}

export function maxAgeOf(options: VerifyOptions | undefined): number | undefined {
  if (typeof options !== 'object' || !options || !('maxAge' in options)) return undefined
  // Undefined and NaN are what an unset variable gives, and must not let every age in.
  if (typeof options.maxAge === 'number' && options.maxAge >= 0) return options.maxAge
  throw new TypeError('maxAge must be a number of seconds, such as 300')
}

export function requireRecent({ auth_time }: Record<string, unknown>, maxAge: number, now: number): void {
  if (typeof auth_time === 'number' && Math.floor(now / 1000) - auth_time <= maxAge) return
  const problem = `Sign in again to do this: it needs a sign-in from the last ${maxAge} seconds.`
  throw new AuthError('REAUTH_REQUIRED', problem)
}
