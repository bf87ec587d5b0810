import { type Context, createContext, useContext } from 'react'
import type { MethodActions } from '../client/methods/index.js'
import type { AuthResult, RoleCheckOptions, RoleResult } from '../client/state/auth-result.js'
import type { AuthView } from '../client/state/auth-view.js'

type Later =
  | 'awaitingApproval'
  | 'roles'
  | 'mergeOffer'
  | 'solanaAddress'
  | 'solanaWallets'
  | 'signedOutReason'
  | 'canUsePasskeys'
type FirstWaysIn = 'sendEmailCode' | 'signInWithEmail' | 'signInWithOAuth' | 'linkEmail' | 'linkOAuth'

/** In React, fresh proofs are asked for through `useAuthAccount`. */
export type WaysIn = Omit<MethodActions, `confirmWith${string}`>

/** `AuthProvider` gives every field. Some are optional only so that an app's mock of this type need not have them. */
export interface AuthContextValue
  extends Omit<AuthView, Later>,
    Partial<Pick<AuthView, Later>>,
    Pick<WaysIn, FirstWaysIn>,
    Partial<Omit<WaysIn, FirstWaysIn>> {
  /** The whole wallet flow. Resolves with `success: false` on failure. */
  authenticate: (address: string) => Promise<AuthResult>
  /** Links the connected wallet. */
  linkWallet: () => Promise<AuthResult>
  /** Stops waiting for a prompt. A late answer is discarded. */
  cancel: () => void
  logout: () => void
  restoreAuth: () => void
  /** `fetch` as the signed-in user. Its identity is stable, and it waits for restoration. */
  authFetch: typeof fetch
  /** A token to hand to another service, or null for a visitor. It is kept until it is nearly over. A failure rejects. */
  getServiceToken?: (audience: string) => Promise<string | null>
  /** Asks whether the user has a role, and what it takes. `roles` follows the answer. */
  checkRole?: (role: string, options?: RoleCheckOptions) => Promise<RoleResult>
}

export const AuthContext: Context<AuthContextValue | null> = createContext<AuthContextValue | null>(null)

export function useAuthContext(): Required<AuthContextValue> {
  return useProvided(AuthContext) as Required<AuthContextValue>
}

export function useProvided<Value>(context: Context<Value | null>): Value {
  const value = useContext(context)
  if (value === null) throw new Error('siwegate hooks and components must be inside <AuthProvider>.')
  return value
}
