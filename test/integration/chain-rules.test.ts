import { erc6492SignatureValidatorByteCode, serializeErc6492Signature, toHex } from 'viem'
import { generatePrivateKey } from 'viem/accounts'
import { abstract, sophon, tempo } from 'viem/chains'
import { Account } from 'viem/tempo'
import { beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { deployContract } from '../support/contracts.js'
import { answerWith, dropConnection, type Fault, startRpcProxy } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { expectOnlyOwnerSignsIn } from '../support/refusals.js'
import { startServer } from '../support/server.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

async function startChain(chainId: number) {
  const anvil = await startAnvil(chainId)
  cleanUpLater(anvil.stop)
  const rpc = await startRpcProxy(anvil.url)
  cleanUpLater(rpc.stop)
  const server = await startServer({
    settings: {
      WEB3_SUPPORTED_CHAINS: String(chainId),
      [`WEB3_RPC_${chainId}`]: rpc.url,
      WEB3_RPC_TIMEOUT_MS: '30000',
    },
  })
  const planSafe = await installSafe(anvil)

  async function undeployedSafe() {
    const safe = await planSafe([newWallet()])
    const signedBy = (signers?) => ({
      address: safe.address,
      signMessage: ({ message }) => safe.signUndeployed(message, signers),
    })
    return { deploy: safe.deploy, owner: signedBy(), impostor: signedBy([newWallet()]) }
  }
  return { anvil, rpc, server, undeployedSafe, on: { chainId } }
}

type Chain = Awaited<ReturnType<typeof startChain>>

/** Runs `fault` for the calls that `applies` picks, and passes the others on. */
const forCalls =
  (applies: (call: Record<string, string>) => boolean, fault: Fault): Fault =>
  (response, forward, { method, params }) =>
    method === 'eth_call' && applies(params[0]) ? fault(response, forward, { method, params }) : forward()

describe.each([
  [3, 'Failed to serialize transaction: toAddressIsNull'],
  [-32602, 'Invalid params'],
])('on a ZK Stack node that refuses a call with no `to` with code %i', (code, message) => {
  const zkNode = forCalls(({ to }) => !to, answerWith({ error: { code, message } }))
  const verifier = abstract.contracts.erc6492Verifier.address
  let chain: Chain
  beforeAll(async () => {
    chain = await startChain(abstract.id)
    const { write } = await deployContract(chain.anvil, 'DeployedValidator', verifier)
    await write('setValidator', erc6492SignatureValidatorByteCode)
  })
  beforeEach(() => {
    chain.rpc.fault = zkNode
  })

  it('a wallet signs in and refreshes before it is deployed, and after', async () => {
    const { server, on } = chain
    const { owner, impostor, deploy } = await chain.undeployedSafe()
    const { token } = await expectOnlyOwnerSignsIn(server, owner, impostor, on)
    expect((await server.refresh(token)).success).toBe(true)
    await deploy()
    await expectOnlyOwnerSignsIn(server, owner, impostor, on)
  })

  it('a contract that echoes its calldata lets nobody in', async () => {
    const { address } = await deployContract(chain.anvil, 'Echo')
    const signMessage = async () => serializeErc6492Signature({ address, data: '0x1234', signature: '0x12' })
    expect((await signIn(chain.server, { address, signMessage }, chain.on)).errorCode).toBe(
      'INVALID_SIGNATURE',
    )
  })

  it.each([
    ['is down', dropConnection],
    ['answers neither true nor false', answerWith({ result: toHex(2, { size: 32 }) })],
  ])('it is an outage if the verifier %s', async (_, fault) => {
    const { server, rpc, on } = chain
    const signed = await signedMessage(server, (await chain.undeployedSafe()).owner, on)
    rpc.fault = forCalls(({ to }) => to === verifier, fault)
    expect((await submit(server, signed)).errorCode).toBe('RPC_UNAVAILABLE')
    rpc.fault = zkNode
    expect((await submit(server, signed)).success).toBe(true)
  })

  it('with no known verifier, only a deployed wallet can be checked, and the other is not called wrong', async () => {
    const { server, rpc, on, undeployedSafe } = await startChain(sophon.id)
    rpc.fault = zkNode
    const { owner, deploy } = await undeployedSafe()
    expect((await signIn(server, owner, on)).errorCode).toBe('RPC_UNAVAILABLE')
    const { msg } = server.logs.find(({ event }) => event === 'rpc_failed')
    expect(msg).toContain(code === 3 ? 'no known ERC-6492 verifier' : '-32602')
    await deploy()
    expect((await signIn(server, owner, on)).success).toBe(true)
  })
})

it("a development node with such a chain's id needs no verifier", async () => {
  const { server, on, undeployedSafe } = await startChain(abstract.id)
  const { owner, impostor } = await undeployedSafe()
  await expectOnlyOwnerSignsIn(server, owner, impostor, on)
})

describe('a chain with its own verifyHash in viem', () => {
  const newPasskey = () =>
    Account.fromHeadlessWebAuthn(generatePrivateKey(), { rpId: 'localhost', origin: 'http://localhost' })
  let chain: Chain
  beforeAll(async () => {
    chain = await startChain(tempo.id)
  })
  beforeEach(() => chain.rpc.reset())

  it.each([
    ['passkey', newPasskey],
    ['P-256', () => Account.fromP256(generatePrivateKey())],
  ])('lets in its %s accounts', async (_, newAccount) => {
    const { token } = await expectOnlyOwnerSignsIn(chain.server, newAccount(), newAccount(), chain.on)
    expect((await chain.server.refresh(token)).success).toBe(true)
  })

  it('still lets in contract wallets, and not what only echoes or is junk', async () => {
    const { server, anvil, on } = chain
    const { owner, impostor } = await chain.undeployedSafe()
    await expectOnlyOwnerSignsIn(server, owner, impostor, on)
    const { address } = await deployContract(anvil, 'Echo')
    const junk = ['0x', '0x01', `0x02${'ff'.repeat(200)}`].map((signature) => async () => signature)
    for (const signMessage of [newPasskey().signMessage, newWallet().signMessage, ...junk]) {
      expect((await signIn(server, { address, signMessage }, on)).errorCode).toBe('INVALID_SIGNATURE')
    }
  })

  it.each(['eth_call', 'eth_getCode'])('reports an outage at %s as one', async (faultOnly) => {
    const { server, rpc, on } = chain
    const signed = await signedMessage(server, newPasskey(), on)
    Object.assign(rpc, { fault: answerWith('', 503), faultOnly })
    expect((await submit(server, signed)).errorCode).toBe('RPC_UNAVAILABLE')
    rpc.reset()
    expect((await submit(server, signed)).success).toBe(true)
  })

  it('does not lend its rule to other chains that share its id', async () => {
    const { server, on } = await startChain(1337)
    expect((await signIn(server, newPasskey(), on)).errorCode).toBe('INVALID_SIGNATURE')
  })
})
