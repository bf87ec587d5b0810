import { AuthError } from '../../../shared/errors.js'
import type { PurposeArgs } from '../../core/accounts/entrance.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import type { SignInMethod } from '../../core/interfaces/sign-in-method.js'
import type { Intent } from '../../core/nonces/intent.js'
import { parseCopiedAddress, SOLANA_NAMESPACE, toPublicKey } from './address.js'
import type { MessageInput } from './flow.js'
import type { SignedSiwsMessage } from './signature.js'

export const solanaMethod: SignInMethod = {
  identifier: {
    type: 'SOLANA_WALLET',
    description: 'a Solana address',
    isOn: ({ solana }) => solana,
    normalize: (text) => (toPublicKey(text) ? text : undefined),
    read: (text) => ({ identifier: parseCopiedAddress(text), namespace: SOLANA_NAMESPACE }),
  },
  claim: {
    type: 'SOLANA_WALLET',
    field: 'solanaWallet',
    name: 'solana_wallet',
    linkName: 'siwegate_solana_link',
    isOn: ({ solana }) => solana,
  },

  open({ settings, clock, db, nonces, secrets, entrance }) {
    const parts = { settings, clock, db, nonces, secrets }
    let flow: Promise<typeof import('./flow.js')> | undefined

    function loadFlow(): NonNullable<typeof flow> {
      if (!settings.solana) {
        const problem = 'Solana sign-in is off: the server has no "solana" in WEB3_SUPPORTED_CHAINS.'
        throw new AuthError('METHOD_NOT_CONFIGURED', problem)
      }
      flow ??= import('./flow.js')
      return flow
    }

    const prove = async (call: Call<SignedSiwsMessage>, intent: Intent): Promise<Proof> =>
      (await loadFlow()).proveSolanaWallet(parts, call, intent)

    return {
      types: ['SOLANA_WALLET'],
      isOn: () => settings.solana,
      config: { solana: settings.solana },
      mutations: {
        generateSiwsMessage: {
          perMinute: 60,
          run: async (call: Call<MessageInput & PurposeArgs>) =>
            (await loadFlow()).createSiwsMessage(parts, call, await entrance.intentOf(call)),
        },
        authenticateWithSiws: entrance.signInWith(prove),
        linkSolanaWallet: entrance.linkWith(prove),
      },
    }
  },
}
