import type { IncomingMessage, ServerResponse } from 'node:http'
import { type FoundSession, toAuthSession } from './api/auth-session.js'
import type { AppSchema } from './api/graphql/app-schema.js'
import { applyAuthDirective } from './api/graphql/auth-directive.js'
import { type AuthContext, RequestScope } from './api/graphql/context.js'
import type { SetCookie } from './api/graphql/cookie-mode.js'
import { createGraphQLHandler } from './api/graphql/handler.js'
import { createResolvers, type Resolvers } from './api/graphql/resolvers.js'
import { createSchema } from './api/graphql/schema.js'
import { typeDefs } from './api/graphql/type-defs.js'
import { fromFetchRequest, toFetchResponse } from './api/http/fetch-adapter.js'
import { identifyCaller } from './api/http/identify-caller.js'
import { fromNodeRequest, mountPathOf, sendNodeResponse } from './api/http/node-adapter.js'
import { type AnyRequest, headOf } from './api/http/request-head.js'
import { createRouter, notFound } from './api/http/router.js'
import { listRoutes } from './api/http/routes.js'
import { withCookies } from './api/http/session-cookies.js'
import { startBackgroundWork } from './background-work.js'
import { createEntrance } from './core/accounts/create-entrance.js'
import type { OnEvent } from './core/deliveries/account-event.js'
import { type Dependencies, openCore } from './core/open-core.js'
import { asAtRefresh } from './core/sessions/may-go-on.js'
import { whoIsCalling } from './core/sessions/who-is-calling.js'
import { openRolesIfOn } from './features/roles/index.js'
import type { RoleOptions } from './features/roles/settings.js'
import { loadSettings, type ServerSettings } from './load-settings.js'
import type { EmailOptions } from './methods/email/method.js'
import { adviceOn, identifiersInUse, METHODS, WALLET_CLAIMS, WRITTEN_IDENTIFIERS } from './methods/index.js'
import type { SettingSources } from './platform/config/sources.js'
import { basePathOf } from './platform/http/base-path.js'

export interface AuthServerOptions extends SettingSources, Dependencies, EmailOptions, RoleOptions {
  /** The path that requests arrive under. Default: where Express mounted the handler, else the path of BASE_URL. */
  basePath?: string
  /** Is told of account events, at least once each, as a webhook is. */
  onEvent?: OnEvent
}

interface AddressOption {
  /** The socket's remote address, for per-IP limits. A Request does not carry it. */
  clientAddress?: string
}

interface WaitOption {
  /** For a host that freezes the process after an answer. It gets the work that is left, webhooks included. */
  waitUntil?(work: Promise<unknown>): void
}

interface FetchOptions extends AddressOption, WaitOption {}

interface ContextOptions extends AddressOption {
  /** Adds one Set-Cookie header to the answer. Signing in and out in cookie mode needs it. */
  setCookie?: SetCookie
}

export interface AuthServer {
  /** For node:http and Express. A path that is not siwegate's goes to `next`, or gets a 404. */
  handler(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void>
  /** For Next.js, Hono and other Fetch-style routes. */
  fetch(request: Request, options?: FetchOptions): Promise<Response>
  /** Who sent this request, by its Bearer token or its cookies: null for a visitor. An outage throws an AuthError. */
  getSession(request: AnyRequest, options?: WaitOption): Promise<FoundSession | null>
  typeDefs: string
  resolvers: Resolvers
  /** What `resolvers` and @auth need in the GraphQL context. */
  context(request: AnyRequest, options?: ContextOptions): AuthContext
  /** Makes the schema's @auth fields need a valid token, and returns it. */
  applyAuthDirective<Schema extends AppSchema>(schema: Schema): Schema
  /** Stops the background work and closes the database. */
  close(): Promise<void>
}

/** Reads the settings, migrates the database and makes the first signing key. */
export async function createAuthServer(options: AuthServerOptions = {}): Promise<AuthServer> {
  return openAuthServer(await loadSettings(options, true), options)
}

export async function openAuthServer(
  settings: ServerSettings,
  options: AuthServerOptions,
): Promise<AuthServer> {
  const parts = await openCore(settings, options, WALLET_CLAIMS, (core) =>
    openRolesIfOn({ ...core, settings, identifiers: identifiersInUse(settings), given: options.roles }),
  )
  for (const warning of settings.warnings) parts.logger.warn({ event: 'setting_ignored' }, warning)
  for (const { detail, fix } of await adviceOn(settings))
    parts.logger.warn({ event: 'setting_doubtful' }, `${detail} ${fix}`)
  const methodParts = { ...parts, settings, entrance: createEntrance(parts) }
  const methods = METHODS.map((method) => method.open(methodParts, options))
  const resolvers = createResolvers(parts, methods)
  const admin =
    settings.admin &&
    (await import('./api/admin/routes.js')).createAdminRoutes(
      parts,
      settings.admin,
      methods,
      WRITTEN_IDENTIFIERS,
    )
  const graphql = createGraphQLHandler(parts, createSchema(resolvers))
  const route = createRouter(parts, listRoutes(parts, graphql, methods, admin))
  const background = await startBackgroundWork(parts, settings, options.onEvent).catch(async (error) => {
    parts.roles?.close()
    await parts.db.destroy()
    throw error
  })
  const givenPath = options.basePath?.replace(/^\/*/, '/').replace(/\/+$/, '')
  const basePath = givenPath ?? basePathOf(settings.baseUrl)
  const mayGoOn = asAtRefresh(parts, methods)
  let appSchema: AppSchema | undefined
  let closing: Promise<void> | undefined

  function pathFor(request: IncomingMessage): string {
    const mounted = mountPathOf(request)
    // A handler mounted at / or /api still serves BASE_URL's /api/auth, where the page's links lead.
    return givenPath ?? (basePath.startsWith(`${mounted}/`) ? basePath : mounted)
  }

  return {
    async handler(request, response, next) {
      const mountPath = pathFor(request)
      const asked = fromNodeRequest(request)
      const answer = await route(asked, mountPath)
      if (!answer && next) next()
      else sendNodeResponse(response, answer ?? notFound(settings, asked, mountPath))
    },
    async fetch(request, options = {}) {
      const asked = fromFetchRequest(request, options.clientAddress)
      const answer = await route(asked, basePath)
      // Only a mutation causes events.
      options.waitUntil?.(background.catchUp(request.method === 'POST'))
      return toFetchResponse(answer ?? notFound(settings, asked, basePath), request.method)
    },
    getSession(request, options) {
      const head = headOf(request)
      const bearer = identifyCaller(head, settings.trustProxy)
      const caller = bearer.token ? bearer : withCookies(bearer, head, settings)
      const session = toAuthSession(parts, caller, whoIsCalling(parts, caller, { mayGoOn }))
      return session.finally(() => options?.waitUntil?.(background.catchUp(false)))
    },
    typeDefs,
    resolvers,
    context(request, { clientAddress, setCookie } = {}) {
      const head = headOf(request, clientAddress)
      const caller = identifyCaller(head, settings.trustProxy, parts.warnOfProxy)
      return { siwegate: new RequestScope(parts, head, { caller, setCookie, schema: appSchema }) }
    },
    applyAuthDirective(schema) {
      applyAuthDirective(parts, schema)
      appSchema = schema
      return schema
    },
    close() {
      parts.roles?.close()
      closing ??= background.stop().then(() => parts.db.destroy())
      return closing
    },
  }
}
