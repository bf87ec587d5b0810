import { useEffect, useMemo } from 'react'
import type { IssuedToken, WalletProof } from '../client/api/api-types.js'
import type { AuthController } from '../client/controller.js'
import { keepIfUnsigned, keptKey, readKept } from '../client/methods/wallet/ethereum/kept-messages.js'
import { type Resendable, resending } from '../client/methods/wallet/resend.js'
import { isRestoring } from '../client/state/auth-state.js'
import { useInternals } from '../wagmi/internals.js'

/** Spelled out, because RainbowKit's own types do not resolve under Node's module resolution. */
interface Adapter {
  getNonce(): Promise<string>
  createMessage(wallet: { address: string; chainId: number }): Promise<string>
  verify(proof: WalletProof): Promise<boolean>
  signOut(): Promise<void>
}

export interface RainbowKitAuthentication {
  adapter: Adapter
  status: 'loading' | 'unauthenticated' | 'authenticated'
}

/** The props of `RainbowKitAuthenticationProvider`. While it is in use, only RainbowKit's dialog prompts. */
export function useRainbowKitAuthentication(): RainbowKitAuthentication {
  const { controller, state } = useInternals()
  useEffect(() => controller.autoPrompts.hold(), [controller])
  const adapter = useMemo(() => createAdapter(controller), [controller])

  if (state.status === 'AUTHENTICATED') return { adapter, status: 'authenticated' }
  // RainbowKit closes its dialog for "loading", so a sign-in under way must not count as that.
  return { adapter, status: isRestoring(state) ? 'loading' : 'unauthenticated' }
}

function createAdapter({ store, storage, proofs, ethereum }: AuthController): Adapter {
  let signer: string | undefined
  let challenge: Resendable & { message: string } = { message: '' }
  return {
    // The server writes the whole message, nonce included. RainbowKit only needs this not to be empty.
    getNonce: async () => 'in-the-message',
    async createMessage({ address, chainId }): Promise<string> {
      await ethereum.catchUp()
      const wallet = store.state.wallet ?? { address: address.toLowerCase(), chainId }
      signer = wallet.address
      // The dialog always prompts. With the same message, approvals that were already given still count.
      const kept = readKept(storage, keptKey(store.state, 'SIGN_IN'))
      challenge = kept ?? Object.assign(await ethereum.messages(wallet, 'SIGN_IN'), { usableUntil: 0 })
      return challenge.message
    },
    async verify(proof): Promise<boolean> {
      const key = keptKey(store.state, 'SIGN_IN', signer)
      if (signer && keepIfUnsigned(storage, key, { ...challenge, proof }))
        return (await ethereum.authenticate(signer)).success
      const redeem = (assertWanted: () => void): Promise<IssuedToken> =>
        resending(ethereum.calls, challenge, assertWanted).signIn(proof)
      return (await proofs.prove({ intent: 'SIGN_IN', method: 'wallet', address: signer, redeem })).success
    },
    // RainbowKit calls this on every wallet change. AuthProvider follows the wallet itself, and knows
    // when a session outlasts one: email, OAuth, linking, and logoutOnDisconnect={false}.
    signOut: async () => undefined,
  }
}
