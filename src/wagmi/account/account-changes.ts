import type { AccountActions } from '../../client/account/account.js'
import { notConnected } from '../../client/api/errors.js'
import type { AuthController } from '../../client/controller.js'
import type { MethodActions } from '../../client/methods/index.js'
import { type AuthResult, type EmailCodeResult, failure } from '../../client/state/auth-result.js'

type Links = Pick<MethodActions, keyof MethodActions & `link${string}`>

/** Each takes plain data, so that one waiting for a fresh proof survives a trip to an OAuth provider. */
export interface AccountChanges extends Omit<AccountActions, 'checkRole' | 'listSessions'>, Links {
  linkWallet(): Promise<AuthResult>
  /** Takes the name of one of the state's `solanaWallets`. */
  linkSolanaWallet(name: string): Promise<AuthResult>
  sendEmailCode(email: string): Promise<EmailCodeResult>
}

export type AccountChange = [name: keyof AccountChanges, argument?: unknown]

export function accountChanges({ store, account, methods, ethereum }: AuthController): AccountChanges {
  return {
    ...account,
    ...methods,
    linkWallet: ethereum.link,
    linkSolanaWallet: async (name) =>
      store.loaded.solanaWallets?.find((other) => other.name === name)?.link() ?? failure(notConnected()),
    sendEmailCode: (address) => methods.sendEmailCode(address, 'LINK'),
  }
}
