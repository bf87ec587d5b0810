import type { WalletProof } from '../../../api/api-types.js'
import type { ConnectedWallet } from '../../../state/auth-state.js'
import type { Signed } from '../signatures.js'
import { NO_SIGNATURE } from './kept-messages.js'

/** With the chain, because a user may move to another to get past a failure. */
export const signerOf = ({ address, chainId }: ConnectedWallet): string => `${address} ${chainId}`

/** A message that awaits approval is kept by rules of its own. */
export const isSignedBy = (wallet: ConnectedWallet | null, { signer, proof }: Signed<WalletProof>): boolean =>
  wallet !== null && signer === signerOf(wallet) && proof.signature !== NO_SIGNATURE
