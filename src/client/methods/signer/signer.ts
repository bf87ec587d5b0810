import { AuthClientError } from '../../api/errors.js'

interface ViemAccount {
  address: string
  signMessage(input: { message: string }): Promise<string>
}

interface EthersSigner {
  getAddress(): Promise<string>
  signMessage(message: string): Promise<string>
}

/** A viem account, or an ethers wallet. */
export type Signer = ViemAccount | EthersSigner

/** viem's smart accounts have `getAddress` too, but every viem account has a `type`. */
const isEthers = (signer: Signer): signer is EthersSigner => 'getAddress' in signer && !('type' in signer)

export function requireSigner(signer: Signer): void {
  // The value is not shown: it may be a private key.
  if (typeof signer?.signMessage !== 'function' || !(isEthers(signer) || typeof signer.address === 'string'))
    throw new TypeError('signer must be a viem account or an ethers wallet, with an address and signMessage.')
}

async function ask(request: () => Promise<string>): Promise<string> {
  try {
    return await request()
  } catch (cause) {
    throw new AuthClientError('WALLET_ERROR', 'The signer could not sign.', { cause })
  }
}

export const readAddress = (signer: Signer): Promise<string> =>
  ask(async () => (isEthers(signer) ? signer.getAddress() : signer.address))

export const sign = (signer: Signer, message: string): Promise<string> =>
  ask(() => (isEthers(signer) ? signer.signMessage(message) : signer.signMessage({ message })))
