import { checkMessageTimes } from '../../../siwe/validity.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import { type Challenge, type ChallengeParts, createChallenge } from '../../core/messages/challenge.js'
import { type MessageNonceParts, requireMessageNonce } from '../../core/messages/message-nonce.js'
import { findOrigin, requireOrigin } from '../../core/messages/origin.js'
import { requireMessageFits } from '../../core/messages/size.js'
import type { Intent } from '../../core/nonces/intent.js'
import { parseSolanaAddress, SOLANA_NAMESPACE } from './address.js'
import { requireSolanaCluster } from './cluster.js'
import { formatSiwsMessage, parseSiwsMessage } from './message.js'
import { checkSolanaSignature, type SignedSiwsMessage } from './signature.js'

export interface MessageInput {
  address: string
  domain: string
}

export function createSiwsMessage(
  parts: ChallengeParts,
  { caller, args }: Call<MessageInput>,
  intent: Intent,
): Promise<Challenge> {
  const address = parseSolanaAddress(args.address)
  const origin = findOrigin(parts.settings.allowedOrigins, args.domain, caller.origin)
  return createChallenge(parts, { origin, address }, intent, (fields) =>
    formatSiwsMessage({ ...fields, address, chainId: 'mainnet' }),
  )
}

/** The checks run in the same order as for Ethereum. */
export async function proveSolanaWallet(
  parts: ChallengeParts & MessageNonceParts,
  { caller, args }: Call<SignedSiwsMessage>,
  intent: Intent,
): Promise<Proof> {
  const { settings, clock } = parts
  requireMessageFits(args.message)
  const message = parseSiwsMessage(args.message)
  const { address } = message
  const origin = requireOrigin(settings.allowedOrigins, message, caller.origin)
  requireSolanaCluster(message.chainId)
  checkMessageTimes(message, clock())
  const nonce = await requireMessageNonce(parts, message.nonce, { origin, address }, intent, args.resendKey)
  checkSolanaSignature(args, address)
  return {
    identity: { type: 'SOLANA_WALLET', identifier: address, wallet: { namespace: SOLANA_NAMESPACE } },
    ...nonce,
  }
}
