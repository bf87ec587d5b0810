import { checkSignature } from '../../../siwe/check-signature.js'
import type { SiweMessage } from '../../../siwe/message.js'
import { isSignedByKey } from '../../../siwe/signature.js'
import type { ContractProof } from '../../core/accounts/proof.js'
import { type ChainReader, rpcNotConfigured } from '../../platform/chains/chain-reader.js'

/** Returns what a contract accepted, or nothing if the wallet's key signed. */
export async function checkWalletSignature(
  chains: ChainReader,
  { address, chainId }: SiweMessage,
  text: string,
  signatureHex: string,
): Promise<{ contractProof?: ContractProof; wrapsKey?: boolean }> {
  const checked = await checkSignature(text, signatureHex, address, {
    accepts: chains.hasRpc(chainId)
      ? (hash, signature) => chains.isValidContractSignature({ chainId, address, hash, signature })
      : undefined,
    cannotAsk: () => rpcNotConfigured(chainId),
  })
  if (checked.signedBy === 'key') return {}
  const toHex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex')
  return {
    contractProof: { hash: toHex(checked.hash), signature: toHex(checked.signature) },
    // ERC-8010 puts the signature first, and its wrapping after it.
    wrapsKey: await isSignedByKey(checked.hash, checked.signature.subarray(0, 65), address),
  }
}
