import type { OpenMethod } from '../../core/interfaces/sign-in-method.js'
import type { Uses } from '../../core/parts.js'
import { jsonResponse, type ListedRoute, type Route } from '../../platform/http/messages.js'
import { withPreflight } from './cors.js'
import { type GateParts, gateRoutes } from './gate.js'
import { pageRoutes } from './page.js'
import type { PageParts } from './page-head.js'
import { createReadinessRoute, metricsRoute } from './status-routes.js'
import { discoveryRoute, JWKS_PATH, jwksRoute } from './well-known.js'

export type RouteParts = PageParts & GateParts & Uses<'metrics' | 'db' | 'keys'>

/** Every route, the busiest first. Each needs its row in SECURITY.md. */
export function listRoutes(
  parts: RouteParts,
  graphql: Route,
  methods: readonly OpenMethod[],
  admin: readonly ListedRoute[] = [],
): ListedRoute[] {
  return [
    ['ANY', '/graphql', withPreflight(graphql, parts.settings)],
    ...gateRoutes(parts, methods),
    ...pageRoutes(parts),
    ['GET', JWKS_PATH, () => jwksRoute(parts.keys)],
    ['GET', '/.well-known/openid-configuration', () => discoveryRoute(parts.settings)],
    ['GET', '/healthz', () => jsonResponse(200, { status: 'ok' })],
    ['GET', '/readyz', createReadinessRoute(parts)],
    ['GET', '/metrics', (_request, caller) => metricsRoute(parts, caller)],
    ...methods.flatMap((method) => method.routes ?? []),
    ...admin,
  ]
}
