import { findRole, type Holder, hasRole, type Standing } from '../../core/access/roles.js'
import type { Operation, SignedInCall } from '../../core/interfaces/operation.js'
import type { Uses } from '../../core/parts.js'
import type { AppSchema } from './app-schema.js'
import { type AuthContext, RequestScope } from './context.js'
import { toGraphQLError } from './errors.js'
import type { Resolver } from './to-resolver.js'

type Fields = Record<string, Resolver>

interface OfUser extends Partial<Holder> {
  id?: number
}

/** Resolved only when asked for, so that a query without them never waits for a chain. */
export function roleFields({ roles, events }: Uses<'roles' | 'events'>): { user: Fields; token: Fields } {
  if (!roles) return { user: {}, token: {} }
  // One look for both fields of an answer.
  const standings = new WeakMap<OfUser, Promise<Standing>>()

  const field =
    (idField: 'id' | 'userId', part: keyof Standing): Resolver =>
    async (source: OfUser, _args: unknown, context: AuthContext, info?: { schema: AppSchema }) => {
      const userId = source[idField]
      if (userId === undefined) return null
      // A User may come from an app's own resolver, with anything under that name.
      const methods = idField === 'userId' ? source.methods : undefined
      const standing = standings.get(source) ?? roles.of({ userId, methods })
      standings.set(source, standing)
      try {
        return (await standing)[part]
      } catch (error) {
        throw toGraphQLError(
          events.recordError(RequestScope.requestOf(context).caller, 'roles', error),
          info?.schema,
        )
      }
    }

  return {
    user: { roles: field('id', 'granted') },
    token: { roles: field('userId', 'granted'), unknownRoles: field('userId', 'unknown') },
  }
}

export function checkRole(parts: Uses<'roles'>): Operation {
  return {
    perMinute: 600,
    async runSignedIn({ session, args: { role } }: SignedInCall<{ role: string }>) {
      const roles = findRole(parts.roles, role)
      return { role, granted: hasRole(await roles.of(session, role), role), needs: roles.needs(role) }
    },
  }
}
