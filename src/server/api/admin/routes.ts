import { AuthError, type ErrorCode } from '../../../shared/errors.js'
import type { OpenMethod, WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import type { AdminSettings } from '../../platform/config/admin.js'
import {
  errorResponse,
  type HttpResponse,
  type ListedRoute,
  type Route,
} from '../../platform/http/messages.js'
import { createEndpoint } from '../graphql/handler.js'
import { contentSecurityPolicy } from '../http/content-security-policy.js'
import { pageRoutes } from '../http/page.js'
import type { PageParts } from '../http/page-head.js'
import { type AccessParts, type Admin, requireAdmin, requireCaller } from './access.js'
import { createAdminSchema, type SchemaParts } from './schema.js'

const STATUS: Partial<Record<ErrorCode, number>> = {
  METHOD_NOT_CONFIGURED: 400,
  UNAUTHORIZED: 401,
  ROLE_REQUIRED: 403,
  RATE_LIMITED: 429,
  RPC_UNAVAILABLE: 503,
}

/** The admin API, its page and the page's files. */
export function createAdminRoutes(
  parts: AccessParts & SchemaParts & PageParts,
  settings: AdminSettings,
  methods: readonly OpenMethod[],
  identifiers: readonly WrittenIdentifier[],
): ListedRoute[] {
  const endpoint = createEndpoint(parts, createAdminSchema(parts, methods, identifiers))
  const ways = [settings.apiKey && 'key', settings.role && 'role'].filter(Boolean).join(' ')
  const page = pageRoutes(parts, {
    path: '/admin',
    template: 'admin.html',
    assets: 'admin/assets',
    head: `<meta name="siwegate-admin" content="${ways}">`,
    policy: contentSecurityPolicy({ ...parts.settings, walletConnectProjectId: undefined }),
  })

  // The query is not even read for anyone else, so no field and no introspection can be left unguarded.
  // A preflight is refused with the rest, which keeps out the scripts of other origins.
  const api: Route = async (request, caller) => {
    let admin: Admin | undefined
    try {
      admin = await requireCaller(parts, settings, request, caller)
      await requireAdmin(parts, settings, admin)
    } catch (error) {
      return { ...refuse(error), userId: admin?.session?.userId }
    }
    return endpoint(request, caller, admin)
  }

  return [['ANY', '/admin/graphql', api], ...page]
}

/** What it does not know, such as an outage of the database, is left to the router. */
function refuse(error: unknown): HttpResponse {
  const status = error instanceof AuthError && STATUS[error.code]
  if (!status) throw error
  return errorResponse(status, error, status === 401 ? { 'www-authenticate': 'Bearer' } : undefined)
}
