import type { WalletProof } from '../../api/api-types.js'
import { AuthClientError } from '../../api/errors.js'
import type { Api } from '../../api/operations.js'
import { addressOf } from '../../host/origin.js'
import { readAddress, type Signer, sign } from './signer.js'

interface Addressee {
  origin: string
  address: string
  chainId: number
}

type Challenges = Pick<Api, 'authConfig' | 'generateSiweMessage'>

/** All that the server writes. Nothing may follow, since `Resources` could grant rights (ERC-5573). */
const MESSAGE =
  /^(\S+) wants you to sign in with your Ethereum account:\n(\S+)\n\n.+\n\nURI: (\S+)\nVersion: 1\nChain ID: (\d+)\nNonce: \w+\nIssued At: \S+\nExpiration Time: \S+$/

/** No wallet shows the message to anyone here, so a wrong server could otherwise have any text signed. */
function requireOwnMessage(message: string, { origin, address, chainId }: Addressee): void {
  const [, domain, account, uri, chain] = MESSAGE.exec(message) ?? []
  const isOwn =
    domain === addressOf(origin).host &&
    uri === origin &&
    account?.toLowerCase() === address.toLowerCase() &&
    chain === String(chainId)
  if (isOwn) return
  throw new AuthClientError(
    'MESSAGE_INVALID',
    `The server's message is not a sign-in to ${origin} for ${address} on chain ${chainId}, so it was not signed.`,
  )
}

async function firstChain(api: Challenges): Promise<number> {
  const chain = (await api.authConfig()).chains.find((id) => id.startsWith('eip155:'))
  if (!chain) throw new AuthClientError('CHAIN_NOT_SUPPORTED', 'The server has no Ethereum chain.')
  return Number(chain.split(':')[1])
}

/** Asks the server for a message, checks it, and has it signed. */
export async function proveSigner(
  api: Challenges,
  signer: Signer,
  origin: string,
  givenChainId?: number,
): Promise<Addressee & { proof: WalletProof }> {
  const address = await readAddress(signer)
  const chainId = givenChainId ?? (await firstChain(api))
  // With its scheme, for a server that allows both http and https on this host.
  const { message } = await api.generateSiweMessage({ address, chainId, domain: origin })
  const addressee = { origin, address, chainId }
  requireOwnMessage(message, addressee)
  return { ...addressee, proof: { message, signature: await sign(signer, message) } }
}
