import { AuthError } from '../../../shared/errors.js'
import { type Insert, insertAll } from '../../platform/db/insert-all.js'
import type { Db, UserAuthTable } from '../../platform/db/tables.js'
import type { Identity } from './proof.js'

export interface ProvenMethod {
  method: Pick<UserAuthTable, 'id' | 'user_id' | 'has_key' | 'claimed_at'>
  identity: Identity
}

export function showsKey({ wallet }: Identity): boolean {
  return wallet !== undefined && !wallet.contractProof
}

/** Whether a contract took a signature that need not be the owner's, if the address turns out to have a key. */
export function isClaim({ wallet }: Identity): boolean {
  return wallet?.contractProof !== undefined && !wallet.wrapsKey
}

/** Whether this is the key's first signature, for a wallet that a contract has claimed. */
export function contestsClaim({ method, identity }: ProvenMethod): boolean {
  return showsKey(identity) && !method.has_key && method.claimed_at !== null
}

/** Whether a method that joined the account then cannot have come through this wallet's delegate. */
export function predatesClaim(joinedAt: number, { claimed_at }: ProvenMethod['method']): boolean {
  return joinedAt < (claimed_at ?? 0)
}

/** Stops a sign-in until `reclaimWallet` has run. A visitor sees it only if the wallet is claimed again meanwhile. */
export class WalletIsClaimed extends AuthError {
  constructor() {
    super('SERVICE_UNAVAILABLE', "This wallet's account has just changed. Try again.")
  }
}

/** Notes what an accepted signature shows about its wallet: a chain, and a key or a claim. */
export async function recordWalletProof(tx: Db, proven: ProvenMethod, now: number): Promise<void> {
  await insertAll(tx, [provenChains([proven])])
  await recordSigners(tx, [proven], now)
}

/** A key opens no chain to a delegate that it took its wallet back from. Only a link with that delegate does. */
export function provenChains(proven: ProvenMethod[]): Insert<'wallet_chains'> {
  const rows = proven.flatMap(({ method, identity }) => {
    const chainId = identity.wallet?.chainId
    const opens = chainId !== undefined && !(showsKey(identity) && method.claimed_at !== null)
    return opens ? [{ auth_id: method.id, chain_id: chainId }] : []
  })
  return { table: 'wallet_chains', rows, skipDuplicates: true }
}

export async function recordSigners(tx: Db, proven: ProvenMethod[], now: number): Promise<void> {
  async function update(chosen: ProvenMethod[], change: Partial<UserAuthTable>): Promise<void> {
    const ids = chosen.map(({ method }) => method.id)
    if (ids.length > 0) await tx.updateTable('user_auth').set(change).where('id', 'in', ids).execute()
  }
  const keyless = proven.filter(({ method }) => !method.has_key)
  const keys = keyless.filter(({ identity }) => showsKey(identity))
  const claims = keyless.filter(({ method, identity }) => isClaim(identity) && method.claimed_at === null)
  // For a claimed wallet only a link gets here, whose maker has shown both the key and the account.
  await update(keys, { has_key: 1, claimed_at: null })
  await update(claims, { claimed_at: now })
}
