import type { Session } from '../api/api-types.js'
import type { SessionParts } from '../session/session.js'
import { type AuthResult, type RoleCheckOptions, type RoleResult, toResult } from '../state/auth-result.js'
import type { Detour } from './detour.js'
import type { Linking } from './linking.js'
import type { Merges } from './merges.js'
import type { Proofs } from './proofs.js'
import { followUser } from './user.js'

export interface AccountActions {
  /** Asks whether the user has a role, and what it takes. The state's `roles` follow the answer. */
  checkRole(role: string, options?: RoleCheckOptions): Promise<RoleResult>
  /** Lets the user change to another wallet without being logged out. */
  addWallet(): Promise<AuthResult>
  /** Accepts the state's `mergeOffer`, which ends the other account. It needs no new proof. */
  confirmMerge(): Promise<AuthResult>
  unlink(methodId: string): Promise<AuthResult>
  listSessions(): Promise<AuthResult & { sessions?: Session[] }>
  revokeSession(sessionId: string): Promise<AuthResult>
  logoutEverywhere(): Promise<AuthResult>
  deleteAccount(): Promise<AuthResult>
}

/** All that a way in may use. */
export interface Parts extends SessionParts {
  proofs: Proofs
  linking: Linking
  merges: Merges
  detour: Detour
}

export function accountActions(parts: Parts): AccountActions {
  const { store, api, session, linking, merges } = parts
  const { authorized, replaceBy } = session
  return {
    checkRole: followUser(parts),
    // Finds out about REAUTH_REQUIRED now, while a wallet that can give a fresh proof is still connected.
    addWallet: () =>
      toResult(authorized((token) => api.generateSiweNonce({ purpose: 'LINK' }, token)).then(linking.start)),
    confirmMerge: merges.confirm,
    async unlink(id): Promise<AuthResult> {
      const result = await replaceBy((token) => api.unlinkAuthMethod({ id }, token))
      if (result.success) store.dispatch({ type: 'SIGN_OUT_EXPLAINED', reason: 'METHOD_REMOVED' })
      return result
    },
    listSessions: () => toResult(authorized(api.mySessions).then((sessions) => ({ sessions }))),
    revokeSession(id): Promise<AuthResult> {
      const revoke = (token: string): Promise<object> => api.revokeSession({ id }, token)
      return id === store.state.session?.id ? replaceBy(revoke) : toResult(authorized(revoke))
    },
    logoutEverywhere: () => replaceBy((token) => api.logout({ everywhere: true }, token)),
    deleteAccount: () => replaceBy(api.deleteAccount),
  }
}
