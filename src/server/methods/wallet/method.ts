import { parseAddress } from '../../../siwe/address.js'
import type { PurposeArgs } from '../../core/accounts/entrance.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import type { SignInMethod } from '../../core/interfaces/sign-in-method.js'
import { createOpenNonce } from '../../core/messages/challenge.js'
import type { Intent } from '../../core/nonces/intent.js'
import { steadyClock } from '../../platform/steady-clock.js'
import { EVM_NAMESPACE } from './chain.js'
import { createSiweMessage, type MessageInput } from './challenge.js'
import { readEnsName } from './ens-name.js'
import { proveWallet, type SignedMessage } from './prove-wallet.js'
import { createContractRecheck } from './recheck-contract.js'

export const walletMethod: SignInMethod = {
  identifier: {
    type: 'WEB3_WALLET',
    description: 'a wallet address',
    normalize: (text) => (/^0x[0-9a-f]{40}$/i.test(text) ? text.toLowerCase() : undefined),
    read: (text) => ({ identifier: parseAddress(text).toLowerCase(), namespace: EVM_NAMESPACE }),
  },
  claim: {
    type: 'WEB3_WALLET',
    field: 'web3Wallet',
    name: 'web3_wallet',
    linkName: 'siwegate_link',
    isOn: () => true,
  },

  open({ settings, clock, db, nonces, secrets, chains, entrance }) {
    const parts = { settings, clock, db, nonces, secrets, chains }
    const prove = ({ caller, args }: Call<SignedMessage>, intent: Intent): Promise<Proof> =>
      proveWallet(parts, caller, args, intent)

    return {
      types: ['WEB3_WALLET'],
      isOn: () => settings.chainIds.length > 0,
      config: {
        chains: settings.chainIds.map((id) => `${EVM_NAMESPACE}:${id}`),
        walletConnectProjectId: settings.walletConnectProjectId,
      },
      mutations: {
        generateSiweMessage: {
          perMinute: 60,
          run: async (call: Call<MessageInput & PurposeArgs>) =>
            createSiweMessage(parts, call.caller, call.args, await entrance.intentOf(call)),
        },
        generateSiweNonce: {
          perMinute: 60,
          run: async (call: Call<PurposeArgs>) => createOpenNonce(parts, await entrance.intentOf(call)),
        },
        authenticateWithSiwe: entrance.signInWith(prove),
        linkWallet: entrance.linkWith(prove),
      },
      userFields: { ensName: (profile) => readEnsName(chains, profile) },
      recheck: createContractRecheck(chains, steadyClock(clock)),
    }
  },
}
