import type { SolanaProof } from '../../../api/api-types.js'
import { AuthClientError } from '../../../api/errors.js'
import type { Nonce } from '../../../api/operations.js'
import { askWallet, toWalletError } from '../wallet-error.js'
import {
  type SignOutput,
  type StandardAccount,
  type StandardWallet,
  solanaAccounts,
} from './wallet-standard.js'

const LEDGER_ENVELOPE = 0xff

const toBinary = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')

/** A wallet that is connected does not prompt. It is asked all the same: the account that it shows may be stale. */
export async function connectAccount(wallet: StandardWallet): Promise<StandardAccount> {
  const answer = await askWallet('connect', async () => wallet.features['standard:connect']?.connect())
  const account = solanaAccounts(wallet)[0] ?? solanaAccounts(answer)[0]
  if (!account) throw new AuthClientError('WALLET_NOT_CONNECTED', 'Your wallet has no Solana account.')
  return account
}

/** Only an envelope is passed on. Where a wallet reports anything else, the server finds out what was signed. */
function toProof(message: string, { signedMessage, signature }: SignOutput): SolanaProof {
  const envelope = signedMessage?.[0] === LEDGER_ENVELOPE ? btoa(toBinary(signedMessage)) : undefined
  return { message, signature: btoa(toBinary(signature)), signedMessage: envelope }
}

/** The text that a wallet says that it wrote. In an envelope it runs from its first line to the end. */
function textOf(signed: Uint8Array = new Uint8Array(), domain: string): string {
  const start = signed[0] === LEDGER_ENVELOPE ? toBinary(signed).indexOf(`${domain} wants you`) : 0
  return new TextDecoder().decode(Uint8Array.from(signed).subarray(Math.max(start, 0)))
}

function firstOf<Output extends SignOutput>(outputs: Output[] | undefined): Output {
  if (!outputs?.[0]?.signature) throw new Error('it gave no signature')
  return outputs[0]
}

/**
 * With one prompt where the wallet's `solana:signIn` works. Otherwise it connects, tells `onConnected`, and signs.
 *
 * The message names no cluster, because a wallet refuses one that it is not on. It has no times, because this
 * device's clock may be wrong: the nonce expires on the server.
 */
export async function signNonce(
  wallet: StandardWallet,
  { nonce, statement = 'Sign in.' }: Nonce,
  { host: domain, origin: uri }: Pick<URL, 'host' | 'origin'>,
  assertWanted: () => void,
  onConnected: (address: string) => void,
): Promise<{ address: string; proof: SolanaProof }> {
  const {
    'solana:signIn': writer,
    'solana:signMessage': signer,
    'standard:connect': connects,
  } = wallet.features
  /** What the standard has a wallet write, too. */
  const messageFor = (address: string): string =>
    [
      `${domain} wants you to sign in with your Solana account:\n${address}`,
      statement,
      `URI: ${uri}\nVersion: 1\nNonce: ${nonce}`,
    ].join('\n\n')

  if (writer) {
    try {
      const output = firstOf(await writer.signIn({ domain, statement, uri, version: '1', nonce }))
      const { address } = output.account
      const reported = textOf(output.signedMessage, domain)
      return { address, proof: toProof(reported.includes(nonce) ? reported : messageFor(address), output) }
    } catch (cause) {
      // Some wallets list the feature and do not have it.
      const error = toWalletError(cause)
      if (error.code !== 'WALLET_ERROR' || !signer || !connects) throw error
      assertWanted()
    }
  }

  const account = await connectAccount(wallet)
  const { address } = account
  onConnected(address)
  const message = messageFor(address)
  return askWallet('sign', async () => {
    const output = firstOf(await signer?.signMessage({ account, message: new TextEncoder().encode(message) }))
    return { address, proof: toProof(message, output) }
  })
}
