import { accountOperations } from '../account-operations.js'
import type { EmailProof, OAuthProvider } from '../api-types.js'
import { AuthClientError } from '../auth-client-error.js'
import { type AuthResult, type EmailCodeResult, failure, toResult } from '../auth-result.js'
import { keptMerge } from '../auth-view.js'
import type { AuthController } from './auth-controller.js'
import { proveEmail, sendEmailCode } from './email-flow.js'
import { proveOAuth } from './oauth-flow.js'
import { startLinking } from './start-linking.js'
import { notConnected } from './wallet-flow.js'

/** Each takes plain data, so that one waiting for a fresh proof survives a trip to an OAuth provider. */
export interface AccountChanges {
  addWallet(): Promise<AuthResult>
  linkWallet(): Promise<AuthResult>
  /** Takes the name of one of the state's `solanaWallets`. */
  linkSolanaWallet(name: string): Promise<AuthResult>
  sendEmailCode(email: string): Promise<EmailCodeResult>
  linkEmail(proof: EmailProof): Promise<AuthResult>
  linkOAuth(provider: OAuthProvider): Promise<AuthResult>
  confirmMerge(): Promise<AuthResult>
  unlink(id: string): Promise<AuthResult>
  revokeSession(id: string): Promise<AuthResult>
  logoutEverywhere(): Promise<AuthResult>
  deleteAccount(): Promise<AuthResult>
}

export function accountChanges({ store, wallet }: AuthController): AccountChanges {
  const api = { ...store.api, ...accountOperations(store.send) }

  /** For a change that voids the token. The session goes on only if the answer has a new one. */
  function replaceToken(change: (token: string) => Promise<object>): Promise<AuthResult> {
    const sessionId = store.state.session?.id
    store.pendingReplacement = toResult(store.authorized(change)).then((result) => {
      if (result.token) store.replaceToken(sessionId, result.token)
      // As a logout, or the wallet would be prompted at once and open a new account.
      else if (result.success && store.state.session?.id === sessionId) store.dispatch({ type: 'LOGGED_OUT' })
      return store.jar ? { ...result, token: null } : result
    })
    return store.pendingReplacement
  }

  return {
    // Finds out about REAUTH_REQUIRED now, while a wallet that can give a fresh proof is still connected.
    addWallet: () =>
      toResult(
        store
          .authorized((token) => api.generateSiweNonce({ purpose: 'LINK' }, token))
          .then(() => startLinking(store)),
      ),
    async linkWallet(): Promise<AuthResult> {
      const result = await wallet.prove('LINK')
      if (result.success) store.endLinking?.(store.state.wallet?.address)
      return result
    },
    linkSolanaWallet: async (name) =>
      store.loaded.solanaWallets?.find((other) => other.name === name)?.link() ?? failure(notConnected()),
    sendEmailCode: (address) => sendEmailCode(store, address, 'LINK'),
    linkEmail: (proof) => proveEmail(store, proof, 'LINK'),
    linkOAuth: (provider) => proveOAuth(store, provider, 'LINK'),
    confirmMerge: async () =>
      keptMerge(store.state, store.loaded)?.confirm() ??
      failure(new AuthClientError('INVALID_INPUT', 'No merge is on offer. Link the method again.')),
    unlink: (id) => replaceToken((token) => api.unlinkAuthMethod({ id }, token)),
    revokeSession(id): Promise<AuthResult> {
      const revoke = (token: string): Promise<object> => api.revokeSession({ id }, token)
      return id === store.state.session?.id ? replaceToken(revoke) : toResult(store.authorized(revoke))
    },
    logoutEverywhere: () => replaceToken((token) => api.logout({ everywhere: true }, token)),
    deleteAccount: () => replaceToken(api.deleteAccount),
  }
}
