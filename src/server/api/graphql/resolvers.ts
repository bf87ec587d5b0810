import type { Operation } from '../../core/interfaces/operation.js'
import type { OpenMethod } from '../../core/interfaces/sign-in-method.js'
import type { CookieSession } from './cookie-mode.js'
import { accountMutations, type MutationParts } from './mutations.js'
import { type QueryParts, queries } from './queries.js'
import { roleFields } from './role-fields.js'
import { type Resolver, type ResolverParts, toResolver } from './to-resolver.js'

export type Resolvers = Record<string, Record<string, Resolver>>

/** Times become text here and not in the DateTime scalar, which an app's schema may define in its own way. */
function isoTime(field: string): Resolver {
  return (source: Record<string, number>) => new Date(source[field] as number).toISOString()
}

export function createResolvers(
  parts: ResolverParts & QueryParts & MutationParts,
  methods: readonly OpenMethod[],
): Resolvers {
  const bind = (operations: Record<string, Operation>): Record<string, Resolver> =>
    Object.fromEntries(
      Object.entries(operations).map(([name, operation]) => [name, toResolver(parts, name, operation)]),
    )

  const roles = roleFields(parts)

  return {
    Query: bind(queries(parts, methods)),
    Mutation: bind(
      Object.assign(accountMutations(parts, methods), ...methods.map((method) => method.mutations)),
    ),
    User: Object.assign(
      { createdAt: isoTime('createdAt') },
      roles.user,
      ...methods.map((method) => method.userFields),
    ),
    ValidateTokenResult: {
      ...roles.token,
      // Only a browser asks for it, and it takes decoding the token.
      cookieSession: (source: { readCookieSession?(): CookieSession }) => source.readCookieSession?.(),
    },
    AuthMethod: { createdAt: isoTime('createdAt') },
    Session: { createdAt: isoTime('createdAt'), expiresAt: isoTime('expiresAt') },
    CookieSession: { issuedAt: isoTime('issuedAt'), expiresAt: isoTime('expiresAt') },
    SiweNonceResult: { expiresAt: isoTime('expiresAt') },
  }
}
