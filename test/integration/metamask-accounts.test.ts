import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto'
import { Implementation, toMetaMaskSmartAccount } from '@metamask/smart-accounts-kit'
import { deploySmartAccountsEnvironment } from '@metamask/smart-accounts-kit/utils'
import { toHex } from 'viem'
import { toWebAuthnAccount } from 'viem/account-abstraction'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { type Anvil, startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { expectOnlyOwnerSignsIn } from '../support/refusals.js'
import { startServer, type TestServer } from '../support/server.js'
import { newWallet } from '../support/wallet.js'

// The kit reports its use to MetaMask unless told not to. Should that change, the request stops here.
const outbound = vi.hoisted(() => {
  process.env.DO_NOT_TRACK = '1'
  const [send, refused] = [fetch, [] as string[]]
  globalThis.fetch = async (input, init) => {
    const { hostname } = new URL(input instanceof Request ? input.url : input)
    if (hostname === '127.0.0.1' || hostname === 'localhost') return send(input, init)
    refused.push(hostname)
    throw new Error(`${hostname} is not loopback`)
  }
  return refused
})
afterAll(() => expect(outbound).toEqual([]))

const chainId = 8453
let anvil: Anvil
let server: TestServer
let environment: Awaited<ReturnType<typeof deploySmartAccountsEnvironment>>

beforeAll(async () => {
  // Prague has no P-256 precompile, so the passkey is checked in Solidity, which costs the most gas.
  anvil = await startAnvil(chainId, ['--disable-code-size-limit', '--hardfork', 'prague'])
  cleanUpLater(anvil.stop)
  environment = await deploySmartAccountsEnvironment(anvil.client, anvil.client, anvil.client.chain)
  server = await startServer({ settings: { WEB3_RPC_8453: anvil.url, WEB3_RPC_TIMEOUT_MS: '30000' } })
})

const sha256 = (data: Buffer | string) => createHash('sha256').update(data).digest()

/** A P-256 key that answers `navigator.credentials.get` as an authenticator does. */
function newPasskey(keyId = toHex(randomBytes(16))) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const point = publicKey.export({ type: 'spki', format: 'der' }).subarray(-64)
  const webAuthnAccount = toWebAuthnAccount({
    credential: { id: Buffer.from(keyId.slice(2), 'hex').toString('base64url'), publicKey: toHex(point) },
    rpId: 'localhost',
    async getFn({ publicKey: request }) {
      const challenge = Buffer.from(request.challenge).toString('base64url')
      const clientDataJSON = Buffer.from(
        JSON.stringify({ type: 'webauthn.get', challenge, origin: 'http://localhost', crossOrigin: false }),
      )
      // The user is present and verified, and the counter is 0.
      const authenticatorData = Buffer.concat([sha256(request.rpId), Buffer.of(0x05, 0, 0, 0, 0)])
      const signature = sign('sha256', Buffer.concat([authenticatorData, sha256(clientDataJSON)]), privateKey)
      return { response: { clientDataJSON, authenticatorData, signature } }
    },
  })
  const [x, y] = [point.subarray(0, 32), point.subarray(32)].map((half) => BigInt(toHex(half)))
  return { keyId, webAuthnAccount, x, y }
}

const KINDS = {
  key() {
    const account = newWallet()
    return {
      implementation: Implementation.Hybrid,
      deployParams: [account.address, [], [], []],
      signer: { account },
      wrongSigners: [{ account: newWallet() }],
    }
  },
  multisig() {
    const signers = [newWallet(), newWallet(), newWallet()].map((account) => ({ account }))
    return {
      implementation: Implementation.MultiSig,
      deployParams: [signers.map(({ account }) => account.address), 2n],
      signer: signers.slice(1),
      wrongSigners: [[signers[0], { account: newWallet() }], [signers[0]]],
    }
  },
  passkey() {
    const passkey = newPasskey()
    return {
      implementation: Implementation.Hybrid,
      deployParams: [newWallet().address, [passkey.keyId], [passkey.x], [passkey.y]],
      signer: passkey,
      wrongSigners: [newPasskey(passkey.keyId)],
    }
  },
}

it.each(Object.keys(KINDS))("MetaMask's %s account signs in before and after deployment", async (kind) => {
  const { signer, wrongSigners, ...plan } = KINDS[kind]()
  const [account, ...impostors] = await Promise.all(
    [signer, ...wrongSigners].map((signer) =>
      toMetaMaskSmartAccount({ ...plan, signer, client: anvil.client, environment, deploySalt: '0x' }),
    ),
  )
  async function signInAmongImpostors() {
    const results = []
    for (const impostor of impostors) {
      results.push(await expectOnlyOwnerSignsIn(server, account, impostor, { chainId }))
    }
    return results[0]
  }

  const before = await signInAmongImpostors()
  expect(before.signature).toMatch(/(6492){16}$/)
  expect(await anvil.client.getCode(account)).toBeUndefined()

  const { factory, factoryData } = await account.getFactoryArgs()
  await anvil.mined(anvil.client.sendTransaction({ to: factory, data: factoryData }))
  const after = await signInAmongImpostors()
  expect(after.signature).not.toMatch(/(6492){16}$/)
  expect((await server.me(after.token)).id).toBe((await server.me(before.token)).id)
  // The first session's signature is still wrapped, though its factory would now fail.
  expect((await server.refresh(before.token)).success).toBe(true)
})
