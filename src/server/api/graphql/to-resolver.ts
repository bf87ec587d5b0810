import type { Operation, SessionChange } from '../../core/interfaces/operation.js'
import type { Uses } from '../../core/parts.js'
import type { Settings } from '../../platform/config/settings.js'
import type { AppSchema } from './app-schema.js'
import { type AuthContext, RequestScope, type ScopedRequest, type SessionParts } from './context.js'
import { openCookieMode, requireCookiesOn } from './cookie-mode.js'
import { toFailure, toGraphQLError } from './errors.js'
import { requireAuth } from './require-auth.js'

export type ResolverParts = SessionParts & Uses<'limitByIp' | 'metrics'>

// biome-ignore lint/suspicious/noExplicitAny: must fit the resolver types of any GraphQL server
export type Resolver = (source: any, args: any, context: any, info?: any) => unknown

/** Adds what all root fields share. It runs once per field, so aliases count against the limit one by one. */
export function toResolver(parts: ResolverParts, name: string, operation: Operation): Resolver {
  return async (
    _source: unknown,
    given: unknown,
    context: AuthContext,
    info?: { schema: AppSchema },
  ): Promise<unknown> => {
    const request = RequestScope.requestOf(context)
    const { caller } = request
    const args = given as never
    const startedAt = performance.now()
    let outcome = 'ok'
    let passedAuth = true
    let userId: number | undefined
    try {
      if (operation.perMinute !== 'unlimited') parts.limitByIp?.(caller.ip, name, operation.perMinute)
      if (caller.cookies) requireCookiesOn(parts.settings)
      if ('run' in operation)
        return await answer(parts.settings, request, operation, () => operation.run({ caller, args }))

      // Checked here too, so these fields are safe in a schema that never applied the directive.
      passedAuth = false
      const session = await requireAuth(parts, request, name)
      passedAuth = true
      userId = session.userId
      return await answer(parts.settings, request, operation, () =>
        operation.runSignedIn({ caller, args, session }),
      )
    } catch (thrown) {
      const error = parts.events.recordError(caller, name, thrown, userId)
      outcome = error.code
      if (operation.gives && passedAuth && error.code !== 'INTERNAL_ERROR') return toFailure(error)
      throw toGraphQLError(error, info?.schema)
    } finally {
      parts.metrics?.observeOperation(name, outcome, (performance.now() - startedAt) / 1000)
    }
  }
}

/** Runs an operation. A new token goes into the answer or into a cookie, never both. */
async function answer(
  settings: Settings,
  { caller, setCookie }: ScopedRequest,
  { gives }: Operation,
  run: () => unknown,
): Promise<unknown> {
  if (!gives) return run()
  if (gives === 'outcome') return { success: true, ...((await run()) as object) }

  const cookies = caller.cookies && openCookieMode(settings, caller, setCookie)
  const change = (await run()) as SessionChange
  if (change === 'ended') cookies?.clear()
  if (change === 'ended' || change === 'unchanged') return { success: true }
  const handed = cookies ? { cookieSession: cookies.hand(change) } : { token: change.token }
  return { success: true, ...change.session.wallets, ...handed }
}
