import { OAUTH_PROVIDERS, type OAuthProvider } from '../../../shared/method-types.js'
import type { Caller } from '../../platform/http/caller.js'
import type { HttpRequest, HttpResponse, ListedRoute, Route } from '../../platform/http/messages.js'
import { findNamedProvider } from './named-providers.js'
import { hiddenProviders, type OAuthSettings } from './settings.js'
import { callbackPath } from './urls.js'

export type AnswerCallback = (
  name: OAuthProvider,
  request: HttpRequest,
  caller: Caller,
) => Promise<HttpResponse>

/** Each provider's callback. */
export function createCallbackRoutes(settings: OAuthSettings, answer: AnswerCallback): ListedRoute[] {
  const routes: ListedRoute[] = []
  // The app may have a route of its own at such a path.
  const hidden = hiddenProviders(settings)
  for (const name of OAUTH_PROVIDERS.filter((provider) => !hidden.includes(provider))) {
    const postsCallback = findNamedProvider(name)?.postsCallback
    const method = postsCallback ? 'POST' : 'GET'
    const route: Route = async (request, caller) => {
      // Link checkers send HEAD, and must not use the state up.
      const response: HttpResponse =
        request.method === method
          ? await answer(name, request, caller)
          : { status: 405, headers: { allow: method }, body: '' }
      // This URL can hold the provider's code.
      response.headers['referrer-policy'] = 'no-referrer'
      return response
    }
    routes.push(['GET', callbackPath(name), route])
    if (postsCallback) routes.push(['POST', callbackPath(name), route])
  }
  return routes
}
