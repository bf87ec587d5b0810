import { useEffect, useState } from 'react'
import type { OAuthProvider } from '../../client/api/api-types.js'
import { prepareAhead } from '../../client/methods/wallet/challenges.js'
import type { AuthResult } from '../../client/state/auth-result.js'
import { hasWallet, type SolanaWallet } from '../../client/state/auth-view.js'
import { useAuthContext } from '../auth-context.js'
import { useInternals } from '../internals.js'
import { type LastFailure, useAction } from '../use-action.js'
import { type EmailCodeFlow, useEmailSteps } from '../use-email-code.js'
import type { AccountChange } from './account-changes.js'

/** Ways to sign in again. Once one succeeds, the change that asked for it carries on. */
export interface FreshProofRequest extends LastFailure {
  /** Null unless the connected wallet is one of the user's. */
  withWallet: (() => Promise<AuthResult>) | null
  /** Takes one of the context's `solanaWallets`. */
  withSolanaWallet(wallet: SolanaWallet): Promise<AuthResult>
  withEmail: EmailCodeFlow
  withOAuth(provider: OAuthProvider): Promise<AuthResult>
  /** Null unless the user has a passkey, and this browser can use it. */
  withPasskey?: (() => Promise<AuthResult>) | null
  pending: boolean
  cancel(): void
}

interface Waiting {
  change: AccountChange
  settle(proven: boolean): void
}

/** Gives the open request, if any, and a function that opens one and resolves with whether it was met. */
export function useFreshProof(): [FreshProofRequest | null, (change: AccountChange) => Promise<boolean>] {
  const { controller, state } = useInternals()
  const { user, solanaWallets, canUsePasskeys } = useAuthContext()
  const { host, store, methods, ethereum, detour } = controller
  const [waiting, setWaiting] = useState<Waiting | null>(null)
  const { pending, failed, run, setResult } = useAction<true>()
  const [withEmail] = useEmailSteps(methods.sendEmailCode, methods.confirmWithEmail)

  const ownWallet = user && state.wallet && hasWallet(user, state.wallet.address) ? state.wallet : null
  const signer = waiting && !pending ? ownWallet : null
  useEffect(
    () => (signer ? prepareAhead(host, () => ethereum.messages(signer, 'REAUTH')) : undefined),
    [host, ethereum, signer],
  )
  const hasSolana = user?.authMethods.some(({ type }) => type === 'SOLANA_WALLET')
  const prepareSolana = waiting && !pending && hasSolana && solanaWallets?.[0]?.prepareToConfirm
  useEffect(() => (prepareSolana ? prepareAhead(host, prepareSolana) : undefined), [host, prepareSolana])
  // Nobody is left to answer a request that has been replaced or unmounted.
  useEffect(() => () => waiting?.settle(false), [waiting])

  async function ask(change: AccountChange): Promise<boolean> {
    const asked = store.state.session
    let stopWatching: (() => void) | undefined
    withEmail.reset()
    setResult(null)
    const proven = await new Promise<boolean>((settle) => {
      setWaiting({ change, settle })
      stopWatching = store.subscribe(() => {
        const { session } = store.state
        if (session?.id !== asked?.id) settle(session?.userId === asked?.userId)
      })
    })
    stopWatching?.()
    setWaiting((current) => (current?.change === change ? null : current))
    return proven
  }

  const hasPasskey = canUsePasskeys && user?.authMethods.some(({ type }) => type === 'PASSKEY')
  const request: FreshProofRequest | null = waiting && {
    withWallet: ownWallet && (() => run(true, ethereum.prove('REAUTH'))),
    withSolanaWallet: (chosen) => run(true, chosen.confirm()),
    withEmail,
    withOAuth(provider): Promise<AuthResult> {
      detour.carried = waiting.change
      return run(true, methods.confirmWithOAuth(provider))
    },
    withPasskey: hasPasskey ? () => run(true, methods.confirmWithPasskey()) : null,
    pending: pending !== null,
    ...failed,
    cancel(): void {
      controller.cancel()
      waiting.settle(false)
    },
  }
  return [request, ask]
}
