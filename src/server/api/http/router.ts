import { AuthError } from '../../../shared/errors.js'
import type { Uses } from '../../core/parts.js'
import type { Settings } from '../../platform/config/settings.js'
import { messagePage } from '../../platform/http/message-page.js'
import {
  errorResponse,
  type HttpRequest,
  type HttpResponse,
  type ListedRoute,
  queryOf,
  type Route,
} from '../../platform/http/messages.js'
import { addCorsHeaders } from './cors.js'
import { identifyCaller } from './identify-caller.js'

/** Answers a request under `mountPath`, or gives undefined if the path is not one of ours. It never rejects. */
export type Router = (request: HttpRequest, mountPath: string) => Promise<HttpResponse | undefined>

export function createRouter(
  parts: Uses<'settings' | 'logger' | 'events' | 'warnOfProxy'>,
  routes: readonly ListedRoute[],
): Router {
  const { settings, logger, events } = parts
  const { trustProxy } = settings

  function findRoute(asked: string, path: string): Route | undefined {
    const found = routes.find(
      ([method, listed]) =>
        (method === 'ANY' || method === (asked === 'HEAD' ? 'GET' : asked)) &&
        (listed.endsWith('/*') ? path.startsWith(listed.slice(0, -1)) : path === listed),
    )
    return found?.[2]
  }

  return async (request, mountPath) => {
    const path = pathUnder(mountPath, request.url)
    const route = path && findRoute(request.method, path)
    if (!route) return undefined

    const caller = identifyCaller(request, trustProxy, parts.warnOfProxy)
    let response: HttpResponse | undefined
    try {
      response = await route(request, caller, mountPath)
      if (response?.error) events.recordError(caller, 'http', response.error, response.userId)
    } catch (thrown) {
      const error = events.recordError(caller, 'http', thrown)
      response = errorResponse(error.code === 'SERVICE_UNAVAILABLE' ? 503 : 500, error)
    }
    if (!response) return undefined

    addCorsHeaders(response, request, settings)
    response.headers['cache-control'] ??= 'no-store'
    response.headers['x-content-type-options'] = 'nosniff'
    response.headers['x-request-id'] = caller.requestId
    // The query is left out: it can hold an OAuth code.
    logger.debug(
      { requestId: caller.requestId, method: request.method, path, status: response.status },
      'request',
    )
    return response
  }
}

/** The URL's path below the mount point, without a trailing slash. */
export function pathUnder(mountPath: string, url: string): string | undefined {
  const queryStart = url.indexOf('?')
  const path = queryStart < 0 ? url : url.slice(0, queryStart)
  if (path !== mountPath && !path.startsWith(`${mountPath}/`)) return undefined
  return path.slice(mountPath.length, path.endsWith('/') ? -1 : undefined) || '/'
}

/** JSON for a program. A browser, whose visitor may have guessed at /login, gets a page with a way on. */
export function notFound(settings: Settings, request: HttpRequest, mountPath: string): HttpResponse {
  const error = new AuthError('NOT_FOUND', `There is no such route. The API is at ${mountPath}/graphql.`)
  const returnTo = queryOf(request.url).get('return_to')
  const query = returnTo ? `?${new URLSearchParams({ return_to: returnTo })}` : ''
  const response = request.header('accept')?.includes('text/html')
    ? messagePage(settings, {
        status: 404,
        title: 'Page not found',
        message: 'There is nothing at this address.',
        code: error.code,
        links: [{ url: `${mountPath}/${query}`, text: 'Go to the sign-in page' }],
      })
    : errorResponse(404, error)
  response.headers.vary = 'Accept'
  return response
}
