import { useEffect, useMemo } from 'react'
import type { WalletProof } from '../client/api-types.js'
import { isRestoring } from '../client/auth-state.js'
import type { AuthController } from '../client/flows/auth-controller.js'
import { holdAutoSignIn } from '../client/flows/auto-sign-in.js'
import { keepIfUnsigned, keptKey, readKept } from '../client/flows/kept-messages.js'
import { prove } from '../client/flows/proofs.js'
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
  useEffect(() => holdAutoSignIn(controller.store), [controller])
  const adapter = useMemo(() => createAdapter(controller), [controller])

  if (state.status === 'AUTHENTICATED') return { adapter, status: 'authenticated' }
  // RainbowKit closes its dialog for "loading", so a sign-in under way must not count as that.
  return { adapter, status: isRestoring(state) ? 'loading' : 'unauthenticated' }
}

function createAdapter({ store, messages, wallet: flow }: AuthController): Adapter {
  let signer: string | undefined
  return {
    // The server writes the whole message, nonce included. RainbowKit only needs this not to be empty.
    getNonce: async () => 'in-the-message',
    async createMessage({ address, chainId }): Promise<string> {
      await flow.catchUp()
      const wallet = store.state.wallet ?? { address: address.toLowerCase(), chainId }
      signer = wallet.address
      // The dialog always prompts. With the same message, approvals that were already given still count.
      const kept = readKept(store, keptKey(store, 'SIGN_IN'))
      if (kept) return kept.message
      const prepared = await messages(wallet, 'SIGN_IN')
      prepared.usableUntil = 0
      return prepared.message
    },
    async verify(proof): Promise<boolean> {
      const key = keptKey(store, 'SIGN_IN', signer)
      if (signer && keepIfUnsigned(store, key, proof)) return (await flow.authenticate(signer)).success
      const redeem = (): ReturnType<typeof store.api.authenticateWithSiwe> =>
        store.api.authenticateWithSiwe(proof)
      return (await prove(store, { intent: 'SIGN_IN', method: 'wallet', address: signer, redeem })).success
    },
    // RainbowKit calls this on every wallet change. AuthProvider follows the wallet itself, and knows
    // when a session outlasts one: email, OAuth, linking, and logoutOnDisconnect={false}.
    signOut: async () => undefined,
  }
}
