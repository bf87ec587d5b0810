import { OAUTH_PROVIDERS } from '../../../shared/method-types.js'
import type { PurposeArgs } from '../../core/accounts/entrance.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import type { SignInMethod } from '../../core/interfaces/sign-in-method.js'
import type { Intent } from '../../core/nonces/intent.js'
import { createCallbackRoutes } from './callback-routes.js'
import type { OAuthFlow } from './flow.js'
import type { LoginRequest } from './login-url.js'
import type { OAuthCode } from './one-time-code.js'
import { type OAuthSettings, readOAuthSettings } from './settings.js'

export const oauthMethod: SignInMethod<OAuthSettings> = {
  readSettings: readOAuthSettings,

  open({ settings, clock, fetch, events, limitByIp, db, secrets, nonces, entrance }) {
    const parts = { settings, clock, fetch, events, limitByIp, db, secrets, nonces }
    let flow: Promise<OAuthFlow> | undefined

    /** At first use, so that it adds nothing to the start. */
    function loadFlow(): Promise<OAuthFlow> {
      flow ??= import('./flow.js').then(({ openFlow }) => openFlow(parts))
      return flow
    }

    const prove = async ({ args }: Call<OAuthCode>, intent: Intent): Promise<Proof> =>
      (await loadFlow()).prove(args, intent)

    return {
      types: OAUTH_PROVIDERS,
      isOn: (type) => [...settings.oauth.keys()].some((provider) => provider === type),
      config: { oauthProviders: [...settings.oauth.keys()] },
      mutations: {
        getOAuthLoginUrl: {
          perMinute: 60,
          gives: 'outcome',
          run: async (call: Call<LoginRequest & PurposeArgs>) =>
            (await loadFlow()).createLoginUrl(call.args, await entrance.intentOf(call)),
        },
        authenticateWithOAuth: entrance.signInWith(prove),
        linkOAuth: entrance.linkWith(prove),
      },
      routes: createCallbackRoutes(settings, async (...call) => (await loadFlow()).answerCallback(...call)),
    }
  },
}
