import { AuthError } from '../../../shared/errors.js'
import type { Db } from '../../platform/db/tables.js'
import type { StoredMethod } from './methods.js'
import type { Identity } from './proof.js'
import { contestsClaim } from './wallet-proofs.js'

/** Why a verified identity may not enter the account that it belongs to, if there is a reason. */
export async function findRefusal(
  db: Db,
  identity: Identity,
  method: StoredMethod,
): Promise<AuthError | undefined> {
  const { wallet } = identity
  if (method.held_at !== null && !contestsClaim({ method, identity })) {
    const problem = `This way in is on hold, because the key of the account's smart wallet has signed in since it was added. Sign in with that key, and add this again.`
    return new AuthError('SIGN_IN_REFUSED', problem)
  }
  // On another chain the same address can hold a contract with other owners, or a delegate that lets anyone in.
  if (wallet?.contractProof) {
    const rows = await db
      .selectFrom('wallet_chains')
      .select('chain_id')
      .where('auth_id', '=', method.id)
      .execute()
    const proven = rows.map((row) => row.chain_id).sort((a, b) => a - b)
    if (!proven.includes(wallet.chainId)) {
      if (method.has_key && method.claimed_at !== null) {
        const problem = `This wallet's own key has signed in. Sign in with the key, and add the smart wallet again on chain ${wallet.chainId}.`
        return new AuthError('SIGN_IN_REFUSED', problem)
      }
      return new AuthError(
        'WALLET_CHAIN_MISMATCH',
        proven.length > 0
          ? `This smart wallet's account is proven on chain ${proven.join(', ')}, not on chain ${wallet.chainId}. Sign in there first, then link the wallet on this chain.`
          : "This smart wallet's account was imported without a chain. Sign in another way and link the wallet, or ask the site's operator to name its chain.",
        { chains: proven.map((chainId) => `${wallet.namespace}:${chainId}`) },
      )
    }
  }
  return method.disabled_at === null
    ? undefined
    : new AuthError('ACCOUNT_DISABLED', 'This account is disabled.')
}
