import type { Address, Chain, Client, Hex, SignedAuthorization } from 'viem'
import { loadChainDefinition, type Viem } from './load-viem.js'
import { MULTICALL3 } from './multicall3.js'
import { type CallRequest, type ChainState, REVERTED, RpcFailure } from './rpc-endpoint.js'
import { readThroughViem } from './through-viem.js'

// viem's verifyHash is not used whole: it reports an outage as a bad signature, refuses the empty
// signature, and in places takes any answer that merely starts with the magic value.

/** ERC-1271's magic value as a whole ABI word. A contract that echoes its calldata matches only 4 bytes. */
const ACCEPTED = '0x1626ba7e'.padEnd(66, '0')
const IS_VALID_SIGNATURE = ['function isValidSignature(bytes32, bytes) view returns (bytes4)'] as const
/** Up to here lie precompiles and system contracts. None is a wallet, and each fails in words of its own. */
const LAST_RESERVED_ADDRESS = 0xffffn

export interface SignedHash {
  chainId: number
  address: Address
  hash: Hex
  signature: Hex
}

/** A signature, and what has to be simulated first if the wallet is not on chain yet. */
interface Unwrapped {
  signature: Hex
  setUp?: { to: Address; data: Hex }
  authorization?: SignedAuthorization
}

/** Asks the wallet whether the signature is its own. An outage throws RpcFailure. */
export async function askWallet(viem: Viem, chain: ChainState, signed: SignedHash): Promise<boolean> {
  if (BigInt(signed.address) <= LAST_RESERVED_ADDRESS) return false
  const unwrapped = unwrap(viem, signed)
  const { signature, setUp, authorization } = unwrapped

  // The wallet as it stands comes first. Deploying it a second time would burn nearly all the gas.
  const question = encodeQuestion(viem, signed.hash, signature)
  if (isAccepted(await chain.call({ to: signed.address, data: question }))) return true

  if (authorization) return askAfterDelegation(viem, chain, signed, { ...unwrapped, authorization })
  // viem's list of chains is slow to load, so a deployed wallet's yes does without it.
  const definition = await loadChainDefinition(signed.chainId)
  if (!setUp) return askByChainRule(viem, chain, signed, definition)
  const verifier = definition?.contracts?.erc6492Verifier?.address
  return verifier ? askVerifier(viem, chain, signed, verifier) : askAfterDeployment(viem, chain, signed)
}

function unwrap(viem: Viem, { address, signature }: SignedHash): Unwrapped {
  try {
    if (viem.isErc8010Signature(signature)) {
      const { authorization, data, address: to, signature: inner } = viem.parseErc8010Signature(signature)
      return { signature: inner, authorization, setUp: data ? { to: to ?? address, data } : undefined }
    }
    const { address: factory, data, signature: inner } = viem.parseErc6492Signature(signature)
    return { signature: inner, setUp: factory && data ? { to: factory, data } : undefined }
  } catch {
    // It only ends like a wrapper. The wallet can judge it as it is.
    return { signature }
  }
}

function encodeQuestion(viem: Viem, hash: Hex, signature: Hex): Hex {
  return viem.encodeFunctionData({ abi: viem.parseAbi(IS_VALID_SIGNATURE), args: [hash, signature] })
}

function isAccepted(answer: Hex | typeof REVERTED): boolean {
  return answer !== REVERTED && answer.startsWith(ACCEPTED)
}

/** Some chains have accounts that are neither a secp256k1 key nor a contract, such as Tempo's passkeys. */
async function askByChainRule(
  viem: Viem,
  chain: ChainState,
  { address, hash, signature }: SignedHash,
  definition: Chain | undefined,
): Promise<boolean> {
  const verifyHash = definition?.verifyHash
  if (!verifyHash) return false
  // The rule hands other signatures to the client's verifyHash. The wallet has already said no to this one.
  const verdict = await readThroughViem(viem, chain, (client: Client) =>
    verifyHash(Object.assign(client, { verifyHash: async (): Promise<boolean> => false }), {
      address,
      hash,
      signature,
      chain: definition,
    }),
  )
  return verdict === true
}

/** ERC-6492 through a deployed validator, for nodes that run no call without a `to`, as on the ZK Stack. */
async function askVerifier(viem: Viem, chain: ChainState, signed: SignedHash, to: Address): Promise<boolean> {
  const data = viem.encodeFunctionData({
    abi: viem.erc6492SignatureValidatorAbi,
    functionName: 'isValidSig',
    args: [signed.address, signed.hash, signed.signature],
  })
  const answer = await chain.call({ to, data })
  // Nothing is deployed there, as on a development node that only borrows the chain's id.
  if (answer === '0x') return askAfterDeployment(viem, chain, signed)
  return readVerdict(viem, answer, 32)
}

function readVerdict(viem: Viem, answer: Hex | typeof REVERTED, size: number): boolean {
  if (answer === REVERTED || answer === viem.boolToHex(false, { size })) return false
  if (answer === viem.boolToHex(true, { size })) return true
  throw new RpcFailure('gave a result that the ERC-6492 validator cannot have returned')
}

/** ERC-6492: the validator's constructor calls the factory, asks the wallet and returns one byte. */
async function askAfterDeployment(
  viem: Viem,
  chain: ChainState,
  signed: SignedHash,
  authorizationList?: CallRequest['authorizationList'],
): Promise<boolean> {
  const data = viem.encodeDeployData({
    abi: viem.erc6492SignatureValidatorAbi,
    bytecode: viem.erc6492SignatureValidatorByteCode,
    args: [signed.address, signed.hash, signed.signature],
  })
  return readVerdict(viem, await chain.call({ data, authorizationList }), 1)
}

/** ERC-8010: simulates the EIP-7702 delegation and its set-up call, then asks the wallet. */
async function askAfterDelegation(
  viem: Viem,
  chain: ChainState,
  signed: SignedHash,
  { signature, setUp, authorization }: Unwrapped & { authorization: SignedAuthorization },
): Promise<boolean> {
  const { address, hash } = signed
  const { verifyAuthorization } = await import('viem/utils')
  if (!(await verifyAuthorization({ address, authorization }).catch((): boolean => false))) return false
  // Once the account has delegated, its own answer stands and the set-up is not run again.
  if ((await chain.getCode(address)) === `0xef0100${authorization.address.slice(2).toLowerCase()}`)
    return false

  const { authorizationList } = viem.formatTransactionRequest({ authorizationList: [authorization] })
  const question = { to: address, data: encodeQuestion(viem, hash, signature) }
  if (!setUp) return isAccepted(await chain.call({ ...question, authorizationList }))

  // EIP-7702 forbids a delegating transaction to create a contract, so the two calls go through Multicall3.
  const calls = [setUp, question].map(({ to, data }: typeof question) => ({
    target: to,
    callData: data,
    allowFailure: true,
  }))
  const aggregate3 = { abi: viem.multicall3Abi, functionName: 'aggregate3' } as const
  const data = viem.encodeFunctionData({ ...aggregate3, args: [calls] })
  const answer = await chain.call({ to: MULTICALL3, data, authorizationList })
  if (answer === REVERTED) return false
  if (answer === '0x') {
    // No Multicall3, as on a development chain. Such nodes may allow the creation after all.
    const wrapped = viem.serializeErc6492Signature({ address: setUp.to, data: setUp.data, signature })
    return askAfterDeployment(viem, chain, { ...signed, signature: wrapped }, authorizationList)
  }
  try {
    const [, result] = viem.decodeFunctionResult({ ...aggregate3, data: answer })
    return result?.success === true && isAccepted(result.returnData)
  } catch {
    throw new RpcFailure('gave a result that Multicall3 cannot have returned')
  }
}
