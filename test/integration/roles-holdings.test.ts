import { decodeJwt } from 'jose'
import { encodeAbiParameters } from 'viem'
import { zksync } from 'viem/chains'
import { beforeEach, describe, expect, test } from 'vitest'
import { createTokenVerifier } from '../../src/verify/index.js'
import { deployContract, installMulticall3 } from '../support/contracts.js'
import { answerWith, dropConnection, hang, rateLimited } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { databases, movableClock, newDatabase, startServer } from '../support/server.js'
import { askGate, rolesOf, standingOf, startTokenChain } from '../support/tokens.js'
import { waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const [base, optimism] = [await startTokenChain(8453), await startTokenChain(10)]
const planSafe = await installSafe(base.anvil)
const TTL = 300

const ROLES = {
  holder: [
    { ...base.pass, chain: 'base', name: 'Mint Pass' },
    { ...optimism.item, id: '7' },
  ],
  whale: [{ ...base.coin, min: '1000.5' }],
  pair: [{ ...base.pass, min: 2 }],
  both: [{ all: [base.coin, optimism.pass] }],
}

async function start({ roles = ROLES, settings = {}, clock = movableClock(), ...options } = {}) {
  const chains = { ...base.settings, ...optimism.settings, WEB3_RPC_TIMEOUT_MS: '30000' }
  return { ...(await startServer({ roles, clock, settings: { ...chains, ...settings }, ...options })), clock }
}

async function holderOn(server) {
  const wallet = newWallet()
  const sell = await base.givePass(wallet)
  return { wallet, sell, token: (await signIn(server, wallet)).token }
}

async function newSafe() {
  const safe = await planSafe([newWallet()])
  await safe.deploy()
  return { address: safe.address, signMessage: ({ message }) => safe.signUndeployed(message) }
}

const checkRole = (server, token, role) =>
  server.call(
    `{ checkRole(role: "${role}") { granted needs { kind name contract chain chainName tokenId min } } }`,
    {},
    { token },
  )

beforeEach(() => {
  base.rpc.reset()
  optimism.rpc.reset()
})

describe.each(databases)('on %s', (database) => {
  test('roles follow buying and selling within the TTL, wherever they are read', async () => {
    const server = await start({ database })
    const wallet = newWallet()
    const { token } = await signIn(server, wallet)
    expect(decodeJwt(token).roles).toEqual([])

    const sell = await base.givePass(wallet)
    await base.moveCoins(wallet, 1_000_500_000n)
    server.clock.advance(TTL)
    const bought = ['holder', 'whale']
    expect(await rolesOf(server, token)).toEqual(bought)
    expect(await server.call('{ me { roles } }', {}, { token })).toEqual({ roles: bought })
    expect((await server.auth.getSession(new Headers({ authorization: `Bearer ${token}` }))).roles).toEqual(
      bought,
    )
    expect(decodeJwt((await server.refresh(token)).token).roles).toEqual(bought)

    await sell()
    await base.moveCoins(newWallet(), 1n, wallet)
    expect(await rolesOf(server, token)).toEqual(bought)
    server.clock.advance(TTL)
    expect(await standingOf(server, token)).toEqual({ roles: [], unknownRoles: [] })
  })

  test('holdings are summed, and follow a link and an unlink at once on another replica', async () => {
    const settings = {
      ...newDatabase(database),
      BASE_URL: 'http://localhost:8443',
      SESSION_ENCRYPTION_KEY: 'k'.repeat(32),
    }
    const [one, two] = [await start({ settings }), await start({ settings })]
    const on = { domain: 'localhost:8443' }
    const [first, second] = [newWallet(), newWallet()]
    await base.givePass(first)
    await base.givePass(second)
    const { token } = await signIn(one, first, on)
    expect(await rolesOf(two, token)).toEqual(['holder'])

    expect(decodeJwt((await linkWallet(one, token, second, on)).token).roles).toEqual(['holder', 'pair'])
    expect(await rolesOf(two, token)).toEqual(['holder', 'pair'])

    const unlinked = await one.unlink(token, (await one.me(token)).authMethods[1].id)
    expect(decodeJwt(unlinked.token).roles).toEqual(['holder'])
    expect(await rolesOf(two, token)).toEqual(['holder'])
  })

  test('a contract wallet counts only on a chain that it is proven on', async () => {
    const safe = await newSafe()
    const members = [safe.address]
    const roles = {
      here: [base.pass],
      there: [optimism.pass],
      listed: [{ members }],
      'listed-here': [{ members, chain: 'base' }],
      'listed-there': [{ members, chain: 10 }],
    }
    await base.givePass(safe)
    await optimism.givePass(safe)
    const server = await start({ database, roles })
    const { token } = await signIn(server, safe, { chainId: 8453 })
    expect(await standingOf(server, token)).toEqual({ roles: ['here', 'listed-here'], unknownRoles: [] })
    expect(optimism.calls()).toBe(0)
  })
})

test('ERC-1155 counts one id, and `all` needs each rule, on any chain for a key', async () => {
  const server = await start()
  const wallet = newWallet()
  await optimism.giveItems(wallet, 8n, 5n)
  await base.moveCoins(wallet, 1n)
  const { token } = await signIn(server, wallet)
  expect(await rolesOf(server, token)).toEqual([])

  await optimism.giveItems(wallet, 7n, 1n)
  await optimism.givePass(wallet)
  server.clock.advance(TTL)
  expect(await rolesOf(server, token)).toEqual(['both', 'holder'])
})

test('a new token has what was bought a moment ago, for one round trip', async () => {
  const server = await start({ settings: { REQUIRED_ROLE: 'holder' } })
  const { token, wallet } = await holderOn(server)
  expect(base.calls()).toBe(1)
  await base.givePass(wallet)
  expect(decodeJwt((await server.refresh(token)).token).roles).toEqual(['holder', 'pair'])
  expect(await rolesOf(server, token)).toEqual(['holder', 'pair'])
  expect(base.calls()).toBe(2)
})

test('a token that is moved to a newly linked wallet does not count twice', async () => {
  const server = await start()
  const { token, sell } = await holderOn(server)
  const second = newWallet()
  await sell(second)
  await linkWallet(server, token, second)
  expect(await rolesOf(server, token)).toEqual(['holder'])
})

test('checkRole says what a role takes, and never who is on a list', async () => {
  const server = await start({ roles: { ...ROLES, team: [{ members: ['ada@example.com'] }] } })
  const { token } = await holderOn(server)
  expect(await checkRole(server, token, 'holder')).toMatchObject({
    granted: true,
    needs: [
      [
        {
          kind: 'ERC721',
          name: 'Mint Pass',
          contract: base.pass.erc721,
          chain: 'eip155:8453',
          chainName: 'Base',
        },
      ],
      [{ kind: 'ERC1155', tokenId: '7', chainName: 'OP Mainnet', min: null }],
    ],
  })
  const team = await checkRole(server, token, 'team')
  expect(team).toMatchObject({ granted: false, needs: [[{ kind: 'LIST' }]] })
  expect(JSON.stringify(team)).not.toContain('ada')
  expect((await checkRole(server, token, 'constructor')).errorCode).toBe('NOT_FOUND')
})

describe('round trips', () => {
  test('are one a chain for all rules and wallets, shared by concurrent checks, and none while fresh', async () => {
    const server = await start()
    const { token } = await holderOn(server)
    await linkWallet(server, token, newWallet())
    const [onBase, onOptimism] = [base.calls(), optimism.calls()]
    server.clock.advance(TTL)
    await server.validate(token)
    expect(base.calls()).toBe(onBase)

    await Promise.all(Array.from({ length: 20 }, () => rolesOf(server, token)))
    server.clock.advance(TTL - 60)
    await rolesOf(server, token)
    await askGate(server, 'check/holder', token)
    expect([base.calls(), optimism.calls()]).toEqual([onBase + 1, onOptimism + 1])
  })

  test("that outlast another chain's answer do not make it unknown", async () => {
    const server = await start({
      roles: { holder: [base.pass], both: [{ all: [base.pass, optimism.pass] }] },
    })
    const { wallet, token } = await holderOn(server)
    await optimism.givePass(wallet)
    server.clock.advance(TTL)
    await checkRole(server, token, 'holder')
    server.clock.advance(TTL - 60)
    optimism.rpc.fault = (_response, forward) => {
      server.clock.advance(61)
      return forward()
    }
    expect(await rolesOf(server, token)).toEqual(['both', 'holder'])
  })

  test('are not made for a role that a list settles', async () => {
    const wallet = newWallet()
    const server = await start({ roles: { team: [base.pass, { members: [wallet.address] }] } })
    expect(decodeJwt((await signIn(server, wallet)).token).roles).toEqual(['team'])
    expect(base.rpc.requests).toEqual([])
  })

  test('are split where one call could not carry them', async () => {
    const roles = Object.fromEntries(
      Array.from({ length: 130 }, (_, id) => [`item-${id}`, [{ ...base.item, id }]]),
    )
    const wallet = newWallet()
    await base.giveItems(wallet, 129n, 1n)
    const server = await start({ roles })
    const { token } = await signIn(server, wallet)
    expect(await standingOf(server, token)).toEqual({ roles: ['item-129'], unknownRoles: [] })
  })

  test("that hang leave room for a smart wallet's signature", async () => {
    const safe = await newSafe()
    // Listed, so that its own sign-in waits for nothing but its signature's check.
    const server = await start({ roles: { holder: [base.pass, { members: [safe.address], chain: 8453 }] } })
    await signIn(server, safe, { chainId: 8453 })
    const held = []
    base.rpc.fault = (_response, forward, { method, params }) =>
      method === 'eth_call' && !params[0].to ? held.push(forward) : forward()
    const crowd = []
    // One by one, until they take every place that look-ups have.
    while (held.length < 12) {
      crowd.push(signIn(server))
      await waitFor(() => held.length === crowd.length)
    }

    expect((await signIn(server, safe, { chainId: 8453 })).success).toBe(true)
    base.rpc.fault = undefined
    for (const forward of held) forward()
    await Promise.all(crowd)
  })

  test.each([
    [3, 'Failed to serialize transaction: toAddressIsNull'],
    [-32602, 'Invalid params'],
  ])("use the chain's own Multicall3 where a call with no `to` gets code %i", async (code, message) => {
    const era = await startTokenChain(zksync.id)
    await installMulticall3(era.anvil, zksync.contracts.multicall3.address)
    era.rpc.fault = (response, forward, asked) =>
      asked.method === 'eth_call' && !asked.params[0].to
        ? answerWith({ error: { code, message } })(response)
        : forward()
    const server = await start({ roles: { holder: [era.pass] }, settings: era.settings })
    const wallet = newWallet()
    await era.givePass(wallet)
    expect(decodeJwt((await signIn(server, wallet)).token).roles).toEqual(['holder'])
    const before = era.calls()
    await signIn(server)
    expect(era.calls()).toBe(before + 1)
  })
})

describe('a failure', () => {
  const roles = { holder: [base.pass] }

  test.each([
    ['a dropped connection', dropConnection],
    ['HTTP 429', rateLimited(3600)],
    ['an empty result', answerWith({ result: '0x' })],
    [
      'a result that is no list of answers',
      answerWith({ result: encodeAbiParameters([{ type: 'uint256' }], [1n]) }),
    ],
    ['a revert', answerWith({ error: { code: 3, message: 'execution reverted' } })],
  ])('by %s leaves the last answer for an hour, and is then no verdict', async (_name, fault) => {
    const server = await start({ roles })
    const { token } = await holderOn(server)
    Object.assign(base.rpc, { fault, faultOnly: 'eth_call' })
    server.clock.advance(3500)
    expect(await rolesOf(server, token)).toEqual(['holder'])

    server.clock.advance(101)
    expect(await standingOf(server, token)).toEqual({ roles: [], unknownRoles: ['holder'] })
    expect((await checkRole(server, token, 'holder')).errorCode).toBe('RPC_UNAVAILABLE')
    expect((await askGate(server, 'check/holder', token)).status).toBe(503)
    expect((await askGate(server, 'gate/holder', token)).status).toBe(503)
    expect((await askGate(server, 'check', token)).status).toBe(200)

    base.rpc.reset()
    server.clock.advance(1)
    expect(await rolesOf(server, token)).toEqual(['holder'])
  })

  test('does not keep the role of a wallet that is unlinked meanwhile', async () => {
    const server = await start({ roles })
    const [{ token }, second] = [await signIn(server), newWallet()]
    await base.givePass(second)
    await linkWallet(server, token, second)
    base.rpc.fault = dropConnection
    server.clock.advance(TTL)
    expect(await rolesOf(server, token)).toEqual(['holder'])
    await server.unlink(token, (await server.me(token)).authMethods[1].id)
    expect(await standingOf(server, token)).toEqual({ roles: [], unknownRoles: [] })
  })

  test('by silence is waited for by one caller, and sign-ins go on', async () => {
    const stopped = Date.now()
    const server = await start({ roles, clock: () => stopped, settings: { WEB3_RPC_TIMEOUT_MS: '200' } })
    base.rpc.fault = hang
    expect(decodeJwt((await signIn(server)).token)).toMatchObject({ roles: [], unknown_roles: ['holder'] })
    const asked = base.rpc.requests.length
    expect((await signIn(server)).success).toBe(true)
    expect(base.rpc.requests).toHaveLength(asked)
  })

  test('that is long past turns nobody away', async () => {
    const server = await start({ roles })
    const holders = [await holderOn(server), await holderOn(server)]
    base.rpc.fault = dropConnection
    await signIn(server)
    base.rpc.reset()
    server.clock.advance(3601)
    expect(await Promise.all(holders.map(({ token }) => rolesOf(server, token)))).toEqual([
      ['holder'],
      ['holder'],
    ])
  })

  test('cannot be brought about by sending a token to an address that the server asks about', async () => {
    const server = await start({ roles })
    const { token, wallet } = await holderOn(server)
    const { data } = base.rpc.requests.findLast(({ method }) => method === 'eth_call').params[0]
    const asked = [...data.matchAll(/70a082310{24}([0-9a-f]{40})/g)].map(([, digits]) => `0x${digits}`)
    const others = asked.filter((address) => address !== wallet.address.toLowerCase())
    expect(others).toHaveLength(1)
    await base.givePass({ address: others[0] })
    server.clock.advance(3601)
    expect(await standingOf(server, token)).toEqual({ roles: ['holder'], unknownRoles: [] })
  })

  test('of one RPC goes on to the next', async () => {
    optimism.rpc.nodeUrl = base.anvil.url
    Object.assign(base.rpc, { fault: answerWith({ result: '0x' }), faultOnly: 'eth_call' })
    const server = await start({ roles, settings: { WEB3_RPC_8453: `${base.rpc.url},${optimism.rpc.url}` } })
    expect(decodeJwt((await holderOn(server)).token).roles).toEqual(['holder'])
  })

  test('of a wrong contract grants nothing, is no zero, and spoils no other rule', async () => {
    const yesMan = await deployContract(base.anvil, 'tokens.sol:YesMan')
    const server = await start({
      roles: {
        ...roles,
        empty: [{ ...base.pass, erc721: newWallet().address }],
        kind: [{ erc1155: base.coin.erc20, chain: 8453, id: 1 }],
        yes: [{ ...base.pass, erc721: yesMan.address }],
      },
    })
    const { token } = await holderOn(server)
    expect(await standingOf(server, token)).toEqual({
      roles: ['holder'],
      unknownRoles: ['empty', 'kind', 'yes'],
    })
    expect(server.logs.filter(({ event }) => event === 'contract_unreadable')).toHaveLength(3)
  })
})

describe.each(databases)('REQUIRED_ROLE on %s', (database) => {
  const settings = { REQUIRED_ROLE: 'holder' }

  test('refuses a newcomer without a trace, says what is needed, and keeps the nonce', async () => {
    const server = await start({ database, settings })
    const wallet = newWallet()
    const signed = await signedMessage(server, wallet)
    const refused = await submit(server, signed)
    expect(refused.errorCode).toBe('SIGN_IN_REFUSED')
    expect(refused.error).toContain(
      `hold Mint Pass on Base, or hold the NFT ${optimism.item.erc1155} #7 on OP Mainnet`,
    )
    expect(await server.db((db) => db.selectFrom('users').selectAll().execute())).toEqual([])

    await base.givePass(wallet)
    expect(decodeJwt((await submit(server, signed)).token).roles).toEqual(['holder'])
  })

  test('counts linked wallets, outlasts an outage, and ends the session at a refresh without the role', async () => {
    const server = await start({ database, settings })
    const [{ token, sell }, second] = [await holderOn(server), newWallet()]
    await linkWallet(server, token, second)
    expect((await signIn(server, second)).success).toBe(true)

    base.rpc.fault = dropConnection
    server.clock.advance(3601)
    expect((await server.refresh(token)).errorCode).toBe('RPC_UNAVAILABLE')
    expect((await signIn(server, second)).errorCode).toBe('RPC_UNAVAILABLE')
    expect((await server.validate(token)).valid).toBe(true)

    base.rpc.reset()
    await sell()
    server.clock.advance(1)
    expect((await server.refresh(token)).errorCode).toBe('UNAUTHORIZED')
    expect((await server.validate(token)).valid).toBe(false)
  })
})

test('siwegate/verify requires a role by the token, or by the server with checkRevocation', async () => {
  const server = await start({
    roles: { holder: [base.pass], broken: [{ ...base.pass, erc721: newWallet().address }] },
  })
  const { token, sell } = await holderOn(server)
  const offline = createTokenVerifier({ issuer: server.url })
  const online = createTokenVerifier({ issuer: server.url, checkRevocation: true })
  const request = new Request(server.url, { headers: { authorization: `Bearer ${token}` } })

  expect((await online.verifyRequest(request, { role: 'holder' })).roles).toEqual(['holder'])
  await sell()
  server.clock.advance(TTL)
  expect((await offline.verify(token, { role: 'holder' })).roles).toEqual(['holder'])
  await expect(online.verifyRequest(request, { role: 'holder' })).rejects.toMatchObject({
    code: 'ROLE_REQUIRED',
  })
  for (const verifier of [offline, online]) {
    await expect(verifier.verify(token, { role: 'hold' })).rejects.toMatchObject({ code: 'ROLE_REQUIRED' })
    await expect(verifier.verify(token, { role: 'broken' })).rejects.toMatchObject({
      code: 'RPC_UNAVAILABLE',
    })
    await expect(verifier.verify(token, { role: undefined })).rejects.toThrow(TypeError)
    for (const slip of ['admin', ['admin'], { roles: ['admin'] }])
      await expect(verifier.verify(token, slip)).rejects.toThrow("as in { role: 'holder' }")
  }
})
