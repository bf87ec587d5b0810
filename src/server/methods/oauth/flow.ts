import type { Proof } from '../../core/accounts/proof.js'
import type { Intent } from '../../core/nonces/intent.js'
import { answerCallback, type CallbackParts } from './callback.js'
import type { AnswerCallback } from './callback-routes.js'
import { createProviderFinder } from './find-provider.js'
import { createIdTokenCheck } from './id-token.js'
import { createLoginUrl, type LoginRequest } from './login-url.js'
import { type OAuthCode, proveOAuth } from './one-time-code.js'

/** The three steps of a sign-in at a provider. */
export interface OAuthFlow {
  createLoginUrl(request: LoginRequest, intent: Intent): ReturnType<typeof createLoginUrl>
  answerCallback: AnswerCallback
  prove(code: OAuthCode, intent: Intent): Promise<Proof>
}

export function openFlow(given: Omit<CallbackParts, 'findProvider' | 'checkIdToken'>): OAuthFlow {
  const { settings, fetch, clock } = given
  const findProvider = createProviderFinder(settings, fetch, clock)
  const parts = { ...given, findProvider, checkIdToken: createIdTokenCheck(fetch, clock) }
  return {
    createLoginUrl: (request, intent) => createLoginUrl(parts, request, intent),
    answerCallback: (name, request, caller) => answerCallback(parts, name, request, caller),
    prove: (code, intent) => proveOAuth(parts, code, intent),
  }
}
