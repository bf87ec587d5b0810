import { type Context, createContext, useContext } from 'react'
import type { EmailProof, OAuthProvider } from '../client/api/api-types.js'
import type {
  AuthResult,
  EmailCodeResult,
  RoleCheckOptions,
  RoleResult,
} from '../client/state/auth-result.js'
import type { AuthView } from '../client/state/auth-view.js'

type Later = 'awaitingApproval' | 'roles' | 'mergeOffer' | 'solanaAddress' | 'solanaWallets'

/** `AuthProvider` gives every field. Some are optional only so that an app's mock of this type need not have them. */
export interface AuthContextValue extends Omit<AuthView, Later>, Partial<Pick<AuthView, Later>> {
  /** The whole wallet flow. Resolves with `success: false` on failure. */
  authenticate: (address: string) => Promise<AuthResult>
  sendEmailCode: (email: string, purpose?: 'SIGN_IN' | 'LINK') => Promise<EmailCodeResult>
  signInWithEmail: (proof: EmailProof) => Promise<AuthResult>
  /** Leaves for the provider, so it resolves only if that fails. The provider finishes on return. */
  signInWithOAuth: (provider: OAuthProvider) => Promise<AuthResult>
  /** Links the connected wallet. */
  linkWallet: () => Promise<AuthResult>
  linkEmail: (proof: EmailProof) => Promise<AuthResult>
  linkOAuth: (provider: OAuthProvider) => Promise<AuthResult>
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
