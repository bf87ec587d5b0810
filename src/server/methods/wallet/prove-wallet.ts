import { AuthError } from '../../../shared/errors.js'
import { parseSiweMessage } from '../../../siwe/parse.js'
import { withoutPrefix } from '../../../siwe/signature.js'
import { checkMessageTimes } from '../../../siwe/validity.js'
import type { Proof } from '../../core/accounts/proof.js'
import { type MessageNonceParts, requireMessageNonce } from '../../core/messages/message-nonce.js'
import { requireOrigin } from '../../core/messages/origin.js'
import { requireMessageFits } from '../../core/messages/size.js'
import type { Intent } from '../../core/nonces/intent.js'
import type { Uses } from '../../core/parts.js'
import type { Caller } from '../../platform/http/caller.js'
import { EVM_NAMESPACE, requireSupportedChain } from './chain.js'
import { checkWalletSignature } from './signature.js'

const MAX_SIGNATURE_BYTES = 32 * 1024

export interface SignedMessage {
  message: string
  signature: string
  resendKey?: string | null
}

/** The checks run in their documented order: in particular, no RPC call is made without a live nonce. */
export async function proveWallet(
  parts: MessageNonceParts & Uses<'settings' | 'chains'>,
  caller: Caller,
  { message: text, signature, resendKey }: SignedMessage,
  intent: Intent,
): Promise<Proof> {
  const { settings, clock, chains } = parts
  requireMessageFits(text)
  if (withoutPrefix(signature).length > 2 * MAX_SIGNATURE_BYTES) {
    throw new AuthError('INVALID_INPUT', 'The signature is too long: the limit is 32 KiB.')
  }
  const message = parseSiweMessage(text)
  const { chainId } = message
  const address = message.address.toLowerCase()
  const origin = requireOrigin(settings.allowedOrigins, message, caller.origin)
  requireSupportedChain(settings, chainId)
  checkMessageTimes(message, clock())
  const nonce = await requireMessageNonce(
    parts,
    message.nonce,
    { origin, address, chainId },
    intent,
    resendKey,
  )

  const { contractProof, wrapsKey } = await checkWalletSignature(chains, message, text, signature)
  // Not awaited: the name is usually cached by the time the client asks for it.
  chains.prefetchEnsName(address)
  return {
    identity: {
      type: 'WEB3_WALLET',
      identifier: address,
      wallet: { namespace: EVM_NAMESPACE, chainId, contractProof, wrapsKey },
    },
    ...nonce,
  }
}
