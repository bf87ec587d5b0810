import { parseAddress } from '../../../siwe/address.js'
import { formatSiweMessage } from '../../../siwe/format.js'
import { type Challenge, type ChallengeParts, createChallenge } from '../../core/messages/challenge.js'
import { findOrigin } from '../../core/messages/origin.js'
import type { Intent } from '../../core/nonces/intent.js'
import type { Caller } from '../../platform/http/caller.js'
import { type ChainInput, readChainId, requireSupportedChain } from './chain.js'

export interface MessageInput extends ChainInput {
  address: string
  domain: string
}

export function createSiweMessage(
  parts: ChallengeParts,
  caller: Caller,
  input: MessageInput,
  intent: Intent,
): Promise<Challenge> {
  const address = parseAddress(input.address)
  const chainId = readChainId(input)
  const origin = findOrigin(parts.settings.allowedOrigins, input.domain, caller.origin)
  requireSupportedChain(parts.settings, chainId)
  return createChallenge(parts, { origin, address: address.toLowerCase(), chainId }, intent, (fields) =>
    formatSiweMessage({ ...fields, address, chainId }),
  )
}
