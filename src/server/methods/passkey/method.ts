import { AuthError } from '../../../shared/errors.js'
import type { PurposeArgs } from '../../core/accounts/entrance.js'
import type { Call } from '../../core/interfaces/operation.js'
import type { SignInMethod } from '../../core/interfaces/sign-in-method.js'
import { adviseOnRpId, type PasskeySettings, readPasskeySettings } from './settings.js'

type Answered = Call<{ response: string }>

export const passkeyMethod: SignInMethod<PasskeySettings> = {
  readSettings: readPasskeySettings,
  advise: adviseOnRpId,

  open({ settings, clock, db, secrets, nonces, entrance }) {
    const { passkeyRpId: rpId = '' } = settings
    const parts = { settings, clock, db, secrets, nonces, rpId }
    let flow: Promise<typeof import('./flow.js')> | undefined

    function loadFlow(): NonNullable<typeof flow> {
      if (!rpId)
        throw new AuthError('METHOD_NOT_CONFIGURED', 'Passkeys are off: the server has no PASSKEYS=on.')
      flow ??= import('./flow.js')
      return flow
    }

    return {
      types: ['PASSKEY'],
      isOn: () => rpId !== '',
      config: { passkeyRpId: settings.passkeyRpId },
      mutations: {
        generatePasskeyChallenge: {
          perMinute: 60,
          run: async (call: Call<PurposeArgs>) =>
            (await loadFlow()).createPasskeyChallenge(parts, await entrance.intentOf(call)),
        },
        authenticateWithPasskey: entrance.signInWith(async (call: Answered, intent) =>
          (await loadFlow()).provePasskey(parts, call, intent),
        ),
        linkPasskey: entrance.linkWith(async (call: Answered, intent) =>
          (await loadFlow()).registerPasskey(parts, call, intent),
        ),
      },
    }
  },
}
