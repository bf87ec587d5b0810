import type { Purpose } from '../../platform/db/tables.js'
import type { Call, Operation } from '../interfaces/operation.js'
import type { Intent } from '../nonces/intent.js'
import type { Proof } from './proof.js'

export interface PurposeArgs {
  purpose: Purpose | null
}

export type Prove<Args> = (call: Call<Args>, intent: Intent) => Promise<Proof>

/** Turns a method's proofs into sessions and links. It handles races, hooks and events for all methods. */
export interface Entrance {
  /** A link that would end in REAUTH_REQUIRED is refused here, before the user is asked for a proof. */
  intentOf(call: Call<PurposeArgs>): Promise<Intent>
  signInWith<Args>(prove: Prove<Args>): Operation
  linkWith<Args>(prove: Prove<Args>): Operation
}
