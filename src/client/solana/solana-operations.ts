import { ISSUED, mutation, PURPOSE, type Send, TEXT, WALLET_PROOF } from '../fields.js'
import type { Arguments } from '../graphql-request.js'
import type { Shapes, SolanaApi, TokenAnswers } from '../operations.js'

const SOLANA_PROOF: Arguments = { ...WALLET_PROOF, signedMessage: 'String' }

export function solanaOperations<Answers extends Shapes = TokenAnswers>(send: Send): SolanaApi<Answers> {
  const selection = `${ISSUED} solanaWallet`
  return {
    generateSiwsMessage: mutation(
      send,
      'generateSiwsMessage',
      { address: TEXT, domain: TEXT, ...PURPOSE },
      'message nonce',
    ),
    authenticateWithSiws: mutation(send, 'authenticateWithSiws', SOLANA_PROOF, selection),
    linkSolanaWallet: mutation(
      send,
      'linkSolanaWallet',
      { ...SOLANA_PROOF, merge: 'Boolean' },
      `${selection} mergeOffer { type identifier label createdAt }`,
    ),
  }
}
