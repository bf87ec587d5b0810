import { setTimeout as sleep } from 'node:timers/promises'
import { decodeJwt } from 'jose'
import { toHex, zeroAddress } from 'viem'
import { beforeEach, describe, expect, test } from 'vitest'
import { createGatherer } from '../../src/server/features/roles/gather.js'
import { judgeRole } from '../../src/server/features/roles/judge.js'
import { parseRoles } from '../../src/server/features/roles/parse-roles.js'
import { holdingRules } from '../../src/server/features/roles/rules.js'
import { deployContract, installMulticall3 } from '../support/contracts.js'
import { answerWith, dropConnection } from '../support/contracts-rpc-proxy.js'
import { movableClock, startServer } from '../support/server.js'
import { askGate, standingOf, startTokenChain } from '../support/tokens.js'
import { waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const base = await startTokenChain(8453)
await installMulticall3(base.anvil)
const HABITS = { plain: 0, reverts: 1, floods: 2, hidesRunningOut: 3 }
const TTL = 300

let addresses = 0
const crowdOf = (size: number) =>
  Array.from({ length: size }, () => ({ address: toHex(0xc0ffee0000 + addresses++, { size: 20 }) }))
const holders = crowdOf(300)
await base.givePasses(holders)

async function newOdd(name = 'Odd') {
  const { address, write } = await deployContract(base.anvil, `tokens.sol:${name}`)
  return {
    write,
    rule: { erc721: address, chain: 8453 },
    set: (wallet, units, { gas = 0, habit = 'plain' } = {}) =>
      write('set', wallet.address ?? zeroAddress, units, gas, HABITS[habit]),
  }
}

/** The roles feature without the server, so that a crowd needs no signatures. */
async function openJudge(roles, urls = [base.rpc.url]) {
  const logs = []
  const log = (fields) => logs.push(fields)
  const settings = { rpcUrls: new Map([[8453, urls]]), rpcTimeoutMs: 30_000 }
  const parts = { settings, fetch, clock: Date.now, logger: { warn: log } }
  const gatherer = createGatherer(parts, [], TTL)
  const book = await parseRoles(roles, 'roles', { chain: async () => ({ id: 8453, hasRpc: true }) })

  async function judge(wallets, afresh = false) {
    const credentials = [wallets].flat().map(({ address }) => ({ type: 'WEB3_WALLET', identifier: address }))
    const evidence = gatherer.about(book, credentials, afresh)
    await evidence.add(holdingRules(book))
    return [...book].map(([role, ways]) => `${role} ${judgeRole(ways, evidence)}`).join(', ')
  }
  return { judge, logs, judgeEach: (crowd) => Promise.all(crowd.map((wallet) => judge(wallet))) }
}

async function start({ roles = { holder: [base.pass] }, settings = {}, clock = movableClock() } = {}) {
  const all = { ...base.settings, WEB3_RPC_TIMEOUT_MS: '30000', RATE_LIMIT: 'off', ...settings }
  return { ...(await startServer({ roles, clock, settings: all })), clock }
}

const onCalls = (fault) => Object.assign(base.rpc, { fault, faultOnly: 'eth_call' })
const refuseWithoutTo = (response, forward, { params }) =>
  params[0].to ? forward() : answerWith({ error: { code: -32602, message: 'Invalid params' } })(response)

async function askNode(response, call, block) {
  const result = await base.anvil.client.request({ method: 'eth_call', params: [call, block] })
  answerWith({ result })(response)
}

beforeEach(() => base.rpc.reset())

describe('users who ask together', () => {
  test('share calls, and each gets their own answer', async () => {
    const { judgeEach } = await openJudge({ holder: [base.pass] })
    const others = crowdOf(300)
    const mixed = holders.flatMap((holder, index) => [holder, others[index]])
    expect(await judgeEach(mixed)).toEqual(holders.flatMap(() => ['holder yes', 'holder no']))
    expect(base.calls()).toBe(2)
  })

  test("have each one's wallets read in one call", async () => {
    const { judge } = await openJudge({
      all: [{ ...base.pass, min: 100 }],
      more: [{ ...base.pass, min: 101 }],
    })
    const empty = Array.from({ length: 10 }, () => crowdOf(90))
    const verdicts = await Promise.all([...empty, holders.slice(0, 100)].map((wallets) => judge(wallets)))
    expect(verdicts).toEqual([...empty.map(() => 'all no, more no'), 'all yes, more no'])
  })

  test.each([
    ['a 429', answerWith('slow down', 429)],
    ['a 502', answerWith('', 502)],
    ['a dropped connection', dropConnection],
  ])('outlast %s that passes', async (_name, fault) => {
    const { judgeEach } = await openJudge({ holder: [base.pass] })
    onCalls((response, forward) => (base.calls() === 1 ? fault(response) : forward()))
    expect(new Set(await judgeEach(holders))).toEqual(new Set(['holder yes']))
  })

  test.each([
    [
      'refuses a long request',
      (response, forward, { params }) =>
        params[0].data.length > 12_000 ? answerWith('', 413)(response) : forward(),
    ],
    [
      'lowers the gas',
      (response, _forward, { params }) =>
        askNode(response, { ...params[0], gas: toHex(1_500_000) }, 'latest'),
    ],
    [
      'refuses much gas',
      (response, forward, { params }) =>
        Number(params[0].gas) > 5_000_000
          ? answerWith({ error: { code: -32000, message: 'gas limit too high' } })(response)
          : forward(),
    ],
  ])('are all answered by a provider that %s', async (_name, fault) => {
    const { judgeEach, logs } = await openJudge({ holder: [base.pass] })
    onCalls(fault)
    expect(new Set(await judgeEach(holders))).toEqual(new Set(['holder yes']))
    expect(logs).toEqual([])
  })
})

describe('an RPC that fails', () => {
  const failing = answerWith('', 502)
  const readsToken = ({ params }) => params[0].data.includes(base.pass.erc721.slice(2).toLowerCase())

  test('now and then gets no contract blamed', async () => {
    const { judgeEach, logs } = await openJudge({ holder: [base.pass] })
    let failures = 0
    onCalls((response, forward, asked) => {
      const isRepeat = base.rpc.requests.at(-3)?.params[0]?.data === asked.params[0].data
      if (!readsToken(asked) || isRepeat) return forward()
      failures++
      failing(response)
    })
    expect(new Set(await judgeEach(holders))).toEqual(new Set(['holder yes']))
    expect([logs, failures]).toEqual([[], 1])
  })

  test.each([2, 3])(
    '%i times in a row is not taken for one with less gas, or only Multicall3',
    async (times) => {
      const { judge } = await openJudge({ holder: [base.pass] })
      onCalls((response, forward) => (base.calls() <= times ? failing(response) : forward()))
      expect([await judge(holders[0]), await judge(holders[1])]).toEqual(['holder yes', 'holder yes'])
      expect(base.rpc.requests.at(-1).params[0]).toEqual({ data: expect.any(String), gas: toHex(15_000_000) })
    },
  )

  test('every call but an empty one leaves them to the next RPC', async () => {
    const { judgeEach, logs } = await openJudge({ holder: [base.pass] }, [base.rpc.url, base.anvil.url])
    onCalls((response, forward, asked) => (readsToken(asked) ? failing(response) : forward()))
    expect(new Set(await judgeEach(holders))).toEqual(new Set(['holder yes']))
    expect(logs).toEqual([])
  })
})

describe.each([
  ['that runs our own code', undefined],
  ['that has only Multicall3', refuseWithoutTo],
])('on a chain %s', (_name, fault) => {
  const crowd = holders.slice(0, 40)
  beforeEach(() => void onCalls(fault))

  test('a token that takes 22 million gas fails alone, by name, and is then left out', async () => {
    const odd = await newOdd()
    await odd.set({}, 0, { gas: 22_000_000 })
    const { judgeEach, logs } = await openJudge({ heavy: [odd.rule], holder: [base.pass] })
    expect(new Set(await judgeEach(crowd))).toEqual(new Set(['heavy unknown, holder yes']))
    expect(logs).toEqual([{ event: 'contract_unreadable', chainId: 8453, contract: odd.rule.erc721 }])

    const before = base.calls()
    expect(before).toBeLessThan(25)
    expect(new Set(await judgeEach(holders.slice(40)))).toEqual(new Set(['heavy unknown, holder yes']))
    expect(base.calls()).toBe(before + 1)
  })

  test('a token that is costly but fits is still read', async () => {
    const odd = await newOdd()
    await odd.set({}, 0, { gas: 3_000_000 })
    await odd.set(crowd[5], 1)
    const { judgeEach } = await openJudge({ heavy: [odd.rule] })
    expect(await judgeEach(crowd.slice(0, 6))).toEqual([...Array(5).fill('heavy no'), 'heavy yes'])
  })

  test("one user's revert, gas or long answer touches no other", async () => {
    const odd = await newOdd()
    await odd.set(crowd[0], 1, { habit: 'reverts' })
    await odd.set(crowd[1], 1, { gas: 22_000_000 })
    await odd.set(crowd[2], 0, { habit: 'floods' })
    await odd.set(crowd[3], 1, { gas: 1_000_000, habit: 'hidesRunningOut' })
    await odd.set(crowd[4], 1)
    const { judgeEach } = await openJudge({ a: [odd.rule], holder: [base.pass] })
    const verdicts = ['unknown', 'unknown', fault ? 'unknown' : 'no', 'yes', 'yes', 'no']
    expect(await judgeEach(crowd.slice(0, 6))).toEqual(verdicts.map((verdict) => `a ${verdict}, holder yes`))
  })
})

test('an ERC-721 rule counts whole tokens, wallet by wallet', async () => {
  const [punks, hybrid] = [await newOdd(), await newOdd('Hybrid')]
  const [speck, nearly, whole] = crowdOf(3)
  await punks.set(whole, 3)
  await hybrid.write('setDecimals', 18)
  await hybrid.set(speck, 10n ** 15n)
  await hybrid.set(nearly, 3n * 10n ** 18n - 1n)
  await hybrid.set(whole, 3n * 10n ** 18n)
  const { judge } = await openJudge({
    any: [hybrid.rule],
    punks: [{ ...punks.rule, min: 3 }],
    three: [{ ...hybrid.rule, min: 3 }],
  })
  expect(await judge(speck)).toBe('any no, punks no, three no')
  expect(await judge([speck, nearly])).toBe('any yes, punks no, three no')
  expect(await judge(whole)).toBe('any yes, punks yes, three yes')
})

describe("the RPC's allowance", () => {
  test('is not spent by one user in a loop, whose purchase still counts within seconds', async () => {
    let now = Date.now()
    const server = await start({ clock: () => now })
    const wallet = newWallet()
    const { token } = await signIn(server, wallet)
    for (let round = 0; round < 15; round++)
      await Promise.all([server.refresh(token), signIn(server, wallet)])
    expect(base.calls()).toBeLessThanOrEqual(4)

    await base.givePass(wallet)
    now += 2000
    expect(decodeJwt((await server.refresh(token)).token).roles).toEqual(['holder'])
  })

  test('is not spent by a stream of new wallets', async () => {
    const { judge } = await openJudge({ holder: [base.pass] })
    const [startedAt, verdicts] = [performance.now(), []]
    for (const wallet of crowdOf(100)) {
      verdicts.push(judge(wallet, true))
      await sleep(5)
    }
    expect(new Set(await Promise.all(verdicts))).toEqual(new Set(['holder no']))
    expect(base.calls()).toBeLessThanOrEqual(7 + (performance.now() - startedAt) / 150)
  })

  test('is not spent on some of the wallets that were just read together', async () => {
    const { judge } = await openJudge({ pair: [{ ...base.pass, min: 2 }] })
    expect(await judge(holders.slice(0, 3), true)).toBe('pair yes')
    expect([await judge(holders.slice(0, 2), true), await judge(holders[2])]).toEqual(['pair yes', 'pair no'])
    expect(base.calls()).toBe(1)
  })
})

test.each([
  ['our own code', undefined],
  ['Multicall3', refuseWithoutTo],
])('an older block, read through %s, neither takes a role away nor gives it back', async (_name, fault) => {
  const server = await start({ settings: { REQUIRED_ROLE: 'holder', TOKEN_TTL_SECONDS: '7200' } })
  const lagAt = (block) =>
    onCalls((response, _forward, asked) => {
      const forward = () => askNode(response, asked.params[0], block)
      return fault ? fault(response, forward, asked) : forward()
    })
  const head = () => base.anvil.client.request({ method: 'eth_blockNumber' })
  const [wallet, beforePurchase] = [newWallet(), await head()]
  const sell = await base.givePass(wallet)
  const beforeSale = await head()
  lagAt('latest')
  const { token } = await signIn(server, wallet)

  lagAt(beforePurchase)
  expect(decodeJwt((await server.refresh(token)).token).roles).toEqual(['holder'])
  server.clock.advance(3601)
  expect((await server.refresh(token)).errorCode).toBe('RPC_UNAVAILABLE')

  await sell()
  lagAt('latest')
  expect((await server.refresh(token)).errorCode).toBe('UNAUTHORIZED')
  lagAt(beforeSale)
  expect((await signIn(server, wallet)).errorCode).toBe('SIGN_IN_REFUSED')
})

test('a token that moves to another wallet of the user while the RPC lags does not count twice', async () => {
  const server = await start({ roles: { pair: [{ ...base.pass, min: 2 }] } })
  const [first, second] = [newWallet(), newWallet()]
  const move = await base.givePass(second)
  const earlier = await base.anvil.client.request({ method: 'eth_blockNumber' })
  await move(first)
  const { token } = await signIn(server, first)
  onCalls((response, _forward, { params }) => askNode(response, params[0], earlier))
  await linkWallet(server, token, second)
  expect(await standingOf(server, token)).toEqual({ roles: [], unknownRoles: ['pair'] })
})

describe('the gate', () => {
  async function startWithMember() {
    const wallet = newWallet()
    const roles = { holder: [base.pass], team: [{ members: [wallet.address] }] }
    const server = await start({ roles, settings: { WEB3_RPC_TIMEOUT_MS: '60000' } })
    const { token } = await signIn(server, wallet)
    await base.givePass(wallet)
    server.clock.advance(TTL)
    base.rpc.reset()
    const ask = async (path) => (await askGate(server, path, token)).headers.get('x-auth-roles')
    return { ask, server }
  }

  test('fills X-Auth-Roles from a healthy RPC', async () => {
    const { ask } = await startWithMember()
    expect(await ask('check/team')).toBe('holder,team')
  })

  test('answers without a silent RPC where it can, and waits for it where it must', async () => {
    const { ask } = await startWithMember()
    const held = []
    onCalls((_response, forward) => held.push(forward))
    const needingChain = ask('check/holder')
    expect([await ask('check'), await ask('check/team')]).toEqual(['team', 'team'])
    expect(held).toHaveLength(1)
    held[0]()
    expect([await needingChain, await ask('check')]).toEqual(['holder,team', 'holder,team'])
  })

  test('does not wait at all once the RPC is known to be silent, and notices when it is back', async () => {
    const { ask, server } = await startWithMember()
    onCalls(dropConnection)
    await ask('check')
    base.rpc.reset()
    server.clock.advance(1)
    // Even the briefest wait would get this one its answer.
    expect(await ask('check')).toBe('team')
    await waitFor(async () => (await ask('check')) === 'holder,team')
  })
})
