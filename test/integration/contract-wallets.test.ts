import { decodeJwt } from 'jose'
import { serializeErc8010Signature } from 'viem'
import { beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { deployContract } from '../support/contracts.js'
import { dropConnection, hang, rateLimited, startRpcProxy } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { cookieClient } from '../support/cookies.js'
import { databases, movableClock, startServer, type TestServer } from '../support/server.js'
import { linkWallet, newWallet, requestMessage, signedMessage, signIn, submit } from '../support/wallet.js'

// Neither is mainnet, so no ENS look-up is among the requests that the tests count.
const BASE = 8453
const OPTIMISM = 10
const onBase = { chainId: BASE }
const onOptimism = { chainId: OPTIMISM }

async function startChain(chainId) {
  const anvil = await startAnvil(chainId)
  cleanUpLater(anvil.stop)
  const rpc = await startRpcProxy(anvil.url)
  cleanUpLater(rpc.stop)
  return { anvil, rpc, planSafe: await installSafe(anvil) }
}

let base: Awaited<ReturnType<typeof startChain>>
let optimism: typeof base

beforeAll(async () => {
  ;[base, optimism] = await Promise.all([BASE, OPTIMISM].map(startChain))
})
beforeEach(() => base.rpc.reset())

async function deploySafe(owners = [newWallet()], threshold = 1, chain = base) {
  const safe = await chain.planSafe(owners, threshold)
  await safe.deploy()
  return safe
}

const signer = ({ address }, sign) => ({ address, signMessage: ({ message }) => sign(message) })
const asSafe = (safe, signers?) => signer(safe, (message) => safe.sign(message, signers))
const asUndeployed = (safe, signers?) => signer(safe, (message) => safe.signUndeployed(message, signers))
const signedInAs = ({ address }) => ({ success: true, web3Wallet: address.toLowerCase() })
const refused = (errorCode) => ({ success: false, errorCode })
const userOf = ({ token }) => decodeJwt(token).userId

const startWith = (settings, database?) =>
  startServer({
    database,
    settings: {
      WEB3_RPC_8453: base.rpc.url,
      WEB3_RPC_10: optimism.rpc.url,
      WEB3_RPC_TIMEOUT_MS: '30000',
      ...settings,
    },
  })

describe.each(databases)('contract wallets, on %s', (database) => {
  let server: TestServer
  beforeAll(async () => {
    server = await startWith({}, database)
  })

  it('lets in the owner of a 1-of-1 Safe, and nobody else', async () => {
    const safe = await deploySafe()
    expect(await signIn(server, asSafe(safe, [newWallet()]), onBase)).toMatchObject(
      refused('INVALID_SIGNATURE'),
    )
    const result = await signIn(server, asSafe(safe), onBase)
    expect(result).toMatchObject(signedInAs(safe))
    expect(decodeJwt(result.token).chain_id).toBe(BASE)
  })

  it('lets in any two owners of a 2-of-3 Safe, but not one', async () => {
    const [a, b, c] = [newWallet(), newWallet(), newWallet()]
    const safe = await deploySafe([a, b, c], 2)
    for (const signers of [[a], [a, a], [a, newWallet()]]) {
      expect(await signIn(server, asSafe(safe, signers), onBase)).toMatchObject(refused('INVALID_SIGNATURE'))
    }
    expect(await signIn(server, asSafe(safe, [a, b]), onBase)).toMatchObject(signedInAs(safe))
    expect(await signIn(server, asSafe(safe, [c, b]), onBase)).toMatchObject(signedInAs(safe))
  })

  it('takes 0x for a message once a Safe has approved it on chain', async () => {
    const safe = await deploySafe()
    const { message } = await requestMessage(server, safe.address, onBase)
    expect(await submit(server, { message, signature: '0x' })).toMatchObject(refused('INVALID_SIGNATURE'))
    await safe.approveOnChain(message)
    const result = await submit(server, { message, signature: '0x' })
    expect(result).toMatchObject(signedInAs(safe))
    expect(await server.refresh(result.token)).toMatchObject(signedInAs(safe))
  })

  it('lets in a Safe before it is deployed (ERC-6492), and the same user after', async () => {
    const safe = await base.planSafe([newWallet()])
    expect(await signIn(server, asUndeployed(safe, [newWallet()]), onBase)).toMatchObject(
      refused('INVALID_SIGNATURE'),
    )
    const before = await signIn(server, asUndeployed(safe), onBase)
    expect(before).toMatchObject(signedInAs(safe))
    expect(await base.anvil.client.getCode(safe)).toBeUndefined()

    await safe.deploy()
    expect(userOf(await signIn(server, asSafe(safe), onBase))).toBe(userOf(before))
    expect(userOf(await signIn(server, asUndeployed(safe), onBase))).toBe(userOf(before))
    expect(await server.refresh(before.token)).toMatchObject(signedInAs(safe))
  })

  it('lets in an EIP-7702 account by its key, with no RPC call', async () => {
    const wallet = newWallet()
    const { client, mined } = base.anvil
    const { address } = await deployContract(base.anvil, 'Delegate')
    const authorization = await wallet.signAuthorization({ address, chainId: BASE, nonce: 0 })
    await mined(client.sendTransaction({ to: client.account.address, authorizationList: [authorization] }))
    expect(await client.getCode({ address: wallet.address })).toBe(
      `0xef0100${address.slice(2).toLowerCase()}`,
    )

    const result = await signIn(server, wallet, onBase)
    expect(await server.refresh(result.token)).toMatchObject(signedInAs(wallet))
    expect(base.rpc.requests).toEqual([])
  })

  it('lets in an account before it delegates (ERC-8010), on the chains that it has signed on', async () => {
    const wallet = newWallet()
    async function wrapped({ anvil }) {
      const { address } = await deployContract(anvil, 'Delegate')
      const authorization = await wallet.signAuthorization({ address, chainId: anvil.chainId, nonce: 0 })
      return signer(wallet, async (message) =>
        serializeErc8010Signature({ authorization, signature: await wallet.signMessage({ message }) }),
      )
    }
    const user = userOf(await signIn(server, await wrapped(base), onBase))
    expect(await signIn(server, await wrapped(optimism), onOptimism)).toMatchObject(
      refused('WALLET_CHAIN_MISMATCH'),
    )
    expect(userOf(await signIn(server, wallet, { chainId: 137 }))).toBe(user)
    // Its key counts everywhere, but a delegate's word only where the account has been.
    expect(await signIn(server, await wrapped(optimism), onOptimism)).toMatchObject({
      ...refused('WALLET_CHAIN_MISMATCH'),
      chains: ['eip155:137', 'eip155:8453'],
    })
    expect(userOf(await signIn(server, wallet, onOptimism))).toBe(user)
    expect(userOf(await signIn(server, await wrapped(optimism), onOptimism))).toBe(user)
  })

  it('asks a contract a few times a minute for a session that is checked in a loop', async () => {
    const clock = movableClock()
    const settings = {
      WEB3_RPC_8453: base.rpc.url,
      WEB3_RPC_TIMEOUT_MS: '30000',
      SESSION_COOKIE: 'on',
      TOKEN_TTL_SECONDS: '60',
    }
    const timed = await startServer({ database, clock, settings })
    const [safe, browser] = [await deploySafe(), cookieClient(timed.url)]
    await signIn(browser, asSafe(safe), onBase)
    clock.advance(61)
    base.rpc.reset()
    const visit = () => timed.auth.getSession(new Headers({ cookie: browser.cookie() }))
    for (const session of await Promise.all(Array.from({ length: 50 }, visit))) expect(session).not.toBeNull()
    for (let count = 0; count < 20; count++) expect((await browser.refresh()).success).toBe(true)
    expect(base.rpc.requests.filter(({ method }) => method === 'eth_call')).toHaveLength(3)

    await safe.replaceFirstOwner(newWallet())
    clock.advance(61)
    expect(await visit()).toBeNull()
  })

  it('makes no RPC call without a live nonce', async () => {
    const signed = await signedMessage(server, asSafe(await deploySafe()), onBase)
    expect((await submit(server, signed)).success).toBe(true)
    base.rpc.reset()
    for (const message of [signed.message, signed.message.replace(/Nonce: \w+/, 'Nonce: neverissued')]) {
      expect(await submit(server, { ...signed, message })).toMatchObject(refused('NONCE_INVALID'))
    }
    expect(base.rpc.requests).toEqual([])
  })

  it.each([
    ['is down', dropConnection],
    ['answers 429', rateLimited(3600)],
  ])('while the RPC %s, keeps the signature usable and lets key wallets in', async (_, fault) => {
    const safe = await deploySafe()
    const signed = await signedMessage(server, asSafe(safe), onBase)
    base.rpc.fault = fault
    expect(await submit(server, signed)).toMatchObject(refused('RPC_UNAVAILABLE'))
    expect((await signIn(server, newWallet(), onBase)).success).toBe(true)
    base.rpc.reset()
    expect(await submit(server, signed)).toMatchObject(signedInAs(safe))
  })

  it('keeps out another owner of the same address on a second chain', async () => {
    const [owner, other] = [newWallet(), newWallet()]
    const [safe, twin] = [await deploySafe([owner]), await deploySafe([owner], 1, optimism)]
    await twin.replaceFirstOwner(other)
    expect(twin.address).toBe(safe.address)
    expect(await signIn(server, asSafe(safe), onBase)).toMatchObject(signedInAs(safe))

    expect(await signIn(server, asSafe(twin, [other]), onOptimism)).toMatchObject({
      ...refused('WALLET_CHAIN_MISMATCH'),
      token: null,
      chains: ['eip155:8453'],
      error: expect.stringContaining('8453'),
    })
    const { token } = await signIn(server, other)
    expect(await linkWallet(server, token, asSafe(twin, [other]), onOptimism)).toMatchObject(
      refused('IDENTITY_IN_USE'),
    )
    expect(await signIn(server, asSafe(twin, [other]), onOptimism)).toMatchObject(
      refused('WALLET_CHAIN_MISMATCH'),
    )
  })

  it('lets the owner add the second chain with linkWallet', async () => {
    const owners = [newWallet()]
    const [safe, twin] = [await deploySafe(owners), await deploySafe(owners, 1, optimism)]
    const first = await signIn(server, asSafe(safe), onBase)
    const signed = await signedMessage(server, asSafe(twin), onOptimism)
    expect(await submit(server, signed)).toMatchObject(refused('WALLET_CHAIN_MISMATCH'))

    expect(await linkWallet(server, first.token, asSafe(twin), onOptimism)).toMatchObject(signedInAs(safe))
    expect(userOf(await submit(server, signed))).toBe(userOf(first))
    expect(userOf(await signIn(server, asSafe(safe), onBase))).toBe(userOf(first))
    expect((await server.me(first.token)).authMethods).toHaveLength(1)
  })

  it('gives the account to one chain when first sign-ins race on two', async () => {
    const owners = [newWallet()]
    const safes = await Promise.all([base, optimism].map((chain) => deploySafe(owners, 1, chain)))
    const signed = await Promise.all(
      safes.map((safe) => signedMessage(server, asSafe(safe), { chainId: safe.chainId })),
    )
    const results = await Promise.all(signed.map((proof) => submit(server, proof)))
    expect(new Set(results.map(({ errorCode }) => errorCode))).toEqual(
      new Set([null, 'WALLET_CHAIN_MISMATCH']),
    )
  })

  it.each([
    ['deployed', asSafe],
    ['undeployed', asUndeployed],
  ])("ends a %s Safe's session at the first refresh after its owner changes", async (state, as) => {
    const safe = await base.planSafe([newWallet()])
    if (state === 'deployed') await safe.deploy()
    const first = await signIn(server, as(safe), onBase)
    const { token } = await server.refresh(first.token)
    expect((await server.validate(token)).valid).toBe(true)

    if (state === 'undeployed') await safe.deploy()
    const next = newWallet()
    await safe.replaceFirstOwner(next)
    expect(await server.refresh(token)).toMatchObject(refused('UNAUTHORIZED'))
    expect((await server.validate(token)).valid).toBe(false)
    expect(await signIn(server, as(safe), onBase)).toMatchObject(refused('INVALID_SIGNATURE'))
    expect(userOf(await signIn(server, asSafe(safe, [next]), onBase))).toBe(userOf(first))
  })

  it('keeps a session whose refresh meets an outage', async () => {
    const safe = await deploySafe()
    const { token } = await signIn(server, asSafe(safe), onBase)
    base.rpc.fault = dropConnection
    expect(await server.refresh(token)).toMatchObject(refused('RPC_UNAVAILABLE'))
    expect((await server.validate(token)).valid).toBe(true)
    base.rpc.reset()
    expect(await server.refresh(token)).toMatchObject(signedInAs(safe))
  })
})

describe('RPC settings', () => {
  it('gives RPC_UNAVAILABLE after WEB3_RPC_TIMEOUT_MS', async () => {
    const server = await startWith({ WEB3_RPC_TIMEOUT_MS: '100' })
    base.rpc.fault = hang
    expect(await signIn(server, asSafe(await deploySafe()), onBase)).toMatchObject(refused('RPC_UNAVAILABLE'))
    expect(server.logs).toContainEqual(
      expect.objectContaining({ event: 'rpc_failed', msg: expect.stringContaining('100 ms') }),
    )
  })

  it("never believes another chain's RPC, and moves on to the next URL", async () => {
    const safe = await deploySafe([newWallet()], 1, optimism)
    const misconfigured = await startWith({ WEB3_RPC_8453: optimism.rpc.url })
    expect(await signIn(misconfigured, asSafe(safe), onBase)).toMatchObject(refused('RPC_UNAVAILABLE'))

    const withFallback = await startWith({ WEB3_RPC_8453: `${optimism.rpc.url}, ${base.rpc.url}` })
    expect(await signIn(withFallback, asSafe(safe), onBase)).toMatchObject(refused('INVALID_SIGNATURE'))
    expect((await signIn(withFallback, asSafe(await deploySafe()), onBase)).success).toBe(true)
  })
})
