import { useEffect, useState } from 'react'
import type { OAuthProvider } from '../../client/api-types.js'
import type { AuthResult } from '../../client/auth-result.js'
import type { AccountChanges } from '../../client/flows/account-changes.js'
import { proveEmail, sendEmailCode } from '../../client/flows/email-flow.js'
import { proveOAuth } from '../../client/flows/oauth-flow.js'
import { prepareAhead } from '../../client/flows/prepare-ahead.js'
import { cancelProof } from '../../client/flows/proofs.js'
import { hasWallet } from '../../client/has-wallet.js'
import type { SolanaWallet } from '../../client/solana/solana-wallet.js'
import { useAuthContext } from '../auth-context.js'
import { useInternals } from '../internals.js'
import { type LastFailure, useAction } from '../use-action.js'
import { type EmailCodeFlow, useEmailSteps } from '../use-email-code.js'

export type AccountChange = [name: keyof AccountChanges, argument?: unknown]

/** Ways to sign in again. Once one succeeds, the change that asked for it carries on. */
export interface FreshProofRequest extends LastFailure {
  /** Null unless the connected wallet is one of the user's. */
  withWallet: (() => Promise<AuthResult>) | null
  /** Takes one of the context's `solanaWallets`. */
  withSolanaWallet(wallet: SolanaWallet): Promise<AuthResult>
  withEmail: EmailCodeFlow
  withOAuth(provider: OAuthProvider): Promise<AuthResult>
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
  const { user, solanaWallets } = useAuthContext()
  const { store, wallet, messages } = controller
  const [waiting, setWaiting] = useState<Waiting | null>(null)
  const { pending, failed, run, setResult } = useAction<true>()
  const withEmail = useEmailSteps(
    (email) => sendEmailCode(store, email),
    (proof) => proveEmail(store, proof, 'REAUTH'),
  )

  const ownWallet = user && state.wallet && hasWallet(user, state.wallet.address) ? state.wallet : null
  const signer = waiting && !pending ? ownWallet : null
  useEffect(() => (signer ? prepareAhead(() => messages(signer, 'REAUTH')) : undefined), [messages, signer])
  const hasSolana = user?.authMethods.some(({ type }) => type === 'SOLANA_WALLET')
  const prepareSolana = waiting && !pending && hasSolana && solanaWallets?.[0]?.prepareToConfirm
  useEffect(() => (prepareSolana ? prepareAhead(prepareSolana) : undefined), [prepareSolana])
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

  const request: FreshProofRequest | null = waiting && {
    withWallet: ownWallet && (() => run(true, wallet.prove('REAUTH'))),
    withSolanaWallet: (chosen) => run(true, chosen.confirm()),
    withEmail,
    withOAuth: (provider) => run(true, proveOAuth(store, provider, 'REAUTH', waiting.change)),
    pending: pending !== null,
    ...failed,
    cancel(): void {
      cancelProof(store)
      waiting.settle(false)
    },
  }
  return [request, ask]
}
