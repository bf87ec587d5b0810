import type { Intent } from '../../../account/proofs.js'
import type { WalletProof } from '../../../api/api-types.js'
import type { AuthStorage } from '../../../host/storage.js'
import type { AuthState } from '../../../state/auth-state.js'
import type { Resendable } from '../resend.js'

/** What a Safe answers at once when its owners are to approve the message on chain. */
export const NO_SIGNATURE = '0x'

/** A message that waits for that approval. Its times are on this device's clock. */
export interface KeptMessage extends Resendable {
  message: string
  keptAt: number
  /** When it is next offered to the server, by whichever tab comes first. */
  offerAt?: number
}

/** A wallet has one kept message for each purpose and user. */
export function keptKey(state: AuthState, intent: Intent, address = state.wallet?.address): string {
  return [intent, address, intent === 'SIGN_IN' ? '' : state.session?.userId].join()
}

export function readKept(storage: AuthStorage, key: string): KeptMessage | undefined {
  const kept = storage.readObject<Record<string, KeptMessage>>('approvals')[key]
  return typeof kept?.message === 'string' ? kept : undefined
}

export function writeKept(storage: AuthStorage, key: string, kept: KeptMessage | undefined): void {
  const text = JSON.stringify({ ...storage.readObject('approvals'), [key]: kept })
  storage.write('approvals', text === '{}' ? null : text)
}

/** Keeps the message if the wallet has left it to its owners, and says whether it has. */
export function keepIfUnsigned(
  storage: AuthStorage,
  key: string,
  { proof, resendKeys }: { proof: WalletProof } & Resendable,
): boolean {
  if (proof.signature === NO_SIGNATURE)
    writeKept(storage, key, { message: proof.message, keptAt: Date.now(), resendKeys })
  return proof.signature === NO_SIGNATURE
}
