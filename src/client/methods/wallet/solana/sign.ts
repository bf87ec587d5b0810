import type { SolanaProof } from '../../../api/api-types.js'
import { AuthClientError } from '../../../api/errors.js'
import type { Nonce } from '../../../api/operations.js'
import { askWallet } from '../wallet-error.js'
import { type Signed, type StandardAccount, type StandardWallet, solanaAccounts } from './wallet-standard.js'

const LEDGER_ENVELOPE = 0xff

const toBinary = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')

/** Prompts only if the wallet shows no account yet. */
export async function connectAccount(wallet: StandardWallet): Promise<StandardAccount> {
  const account =
    solanaAccounts(wallet)[0] ??
    solanaAccounts(await askWallet('connect', async () => wallet.features['standard:connect']?.connect()))[0]
  if (!account) throw new AuthClientError('WALLET_NOT_CONNECTED', 'Your wallet has no Solana account.')
  return account
}

function toProof(message: string, { signedMessage, signature }: Signed): SolanaProof {
  const signed = toBinary(signedMessage)
  const isText = signed === toBinary(new TextEncoder().encode(message))
  return { message, signature: btoa(toBinary(signature)), signedMessage: isText ? undefined : btoa(signed) }
}

/** The text that a wallet wrote. In an envelope it runs from its first line to the end. */
function textOf(signed: Uint8Array, domain: string): string {
  const start = signed[0] === LEDGER_ENVELOPE ? toBinary(signed).indexOf(`${domain} wants you`) : 0
  return new TextDecoder().decode(Uint8Array.from(signed).subarray(Math.max(start, 0)))
}

/**
 * With one prompt where the wallet has `solana:signIn`. Otherwise it connects, tells `onConnected`, and signs.
 *
 * The message names no cluster, because a wallet refuses one that it is not on. It has no times, because this
 * device's clock may be wrong: the nonce expires on the server.
 */
export async function signNonce(
  wallet: StandardWallet,
  { nonce, statement = 'Sign in.' }: Nonce,
  { host: domain, origin: uri }: Pick<URL, 'host' | 'origin'>,
  onConnected: (address: string) => void,
): Promise<{ address: string; proof: SolanaProof }> {
  const { 'solana:signIn': writer, 'solana:signMessage': signer } = wallet.features
  if (writer) {
    return askWallet('sign', async () => {
      const [output] = await writer.signIn({ domain, statement, uri, version: '1', nonce })
      if (!output) throw new Error('it gave no signature')
      return { address: output.account.address, proof: toProof(textOf(output.signedMessage, domain), output) }
    })
  }

  const account = await connectAccount(wallet)
  const { address } = account
  onConnected(address)
  const message = [
    `${domain} wants you to sign in with your Solana account:\n${address}`,
    statement,
    `URI: ${uri}\nVersion: 1\nNonce: ${nonce}`,
  ].join('\n\n')
  return askWallet('sign', async () => {
    const [output] =
      (await signer?.signMessage({ account, message: new TextEncoder().encode(message) })) ?? []
    if (!output) throw new Error('it gave no signature')
    return { address, proof: toProof(message, output) }
  })
}
