import { inspect } from 'node:util'
import { hashMessage, hexToBytes } from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { createChainReader } from '../../src/server/platform/chains/chain-reader.js'
import { checkRpc } from '../../src/server/platform/chains/check-rpc.js'
import { type Anvil, startAnvil } from '../support/anvil.js'
import {
  answerWith,
  dropConnection,
  hang,
  type RpcProxy,
  rateLimited,
  startRpcProxy,
} from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'

const UNAVAILABLE = { code: 'RPC_UNAVAILABLE' }
const rpcError = (code, message) => answerWith({ error: { code, message } })

let anvil: Anvil
let first: RpcProxy
let second: RpcProxy
let deployed: object
let undeployed: object

beforeAll(async () => {
  anvil = await startAnvil(1)
  first = await startRpcProxy(anvil.url)
  second = await startRpcProxy(anvil.url)
  const planSafe = await installSafe(anvil)
  const [a, b] = await Promise.all([0, 1].map(() => planSafe([privateKeyToAccount(generatePrivateKey())])))
  await a.deploy()
  const input = { chainId: 1, hash: hashMessage('text', 'bytes') }
  deployed = { ...input, address: a.address, signature: hexToBytes(await a.sign('text')) }
  undeployed = { ...input, address: b.address, signature: hexToBytes(await b.signUndeployed('text')) }
})
afterAll(() => Promise.all([anvil, first, second].map((part) => part?.stop())))
beforeEach(() => {
  first.reset()
  second.reset()
})

function setUp(urls = [first.url], options = {}) {
  const log = vi.fn()
  const time = { now: 0 }
  const reader = createChainReader({
    rpcUrls: new Map([[1, urls]]),
    timeoutMs: 30_000,
    fetch,
    clock: () => time.now,
    logger: { info: log, warn: log, error: log },
    ...options,
  })
  return { reader, log, time, check: (input = deployed) => reader.isValidContractSignature(input) }
}

const FAULTS = {
  'a dropped connection': dropConnection,
  'HTTP 429': rateLimited(3600),
  'HTTP 401': answerWith('', 401),
  'HTTP 502': answerWith('<html>Bad Gateway</html>', 502),
  'HTTP 400 with a page': answerWith('<html>Bad Request</html>', 400),
  'HTTP 400 with a bad key': answerWith({ error: { code: -32600, message: 'invalid API key' } }, 400),
  "HTTP 400 with a gateway's own code 3": answerWith(
    { error: { code: 3, message: 'invalid argument' } },
    400,
  ),
  'HTTP 400 with a yes': answerWith({ result: '0x1626ba7e'.padEnd(66, '0') }, 400),
  'HTTP 503 in the words of a revert': answerWith({ error: { code: 3, message: 'execution reverted' } }, 503),
  'a JSON-RPC internal error': rpcError(-32603, 'Internal error'),
  'a node that is behind': rpcError(-32000, 'header not found'),
  'a node that gave up': rpcError(-32000, 'execution aborted (timeout = 5s)'),
  'an error that is a string': answerWith({ error: 'busy' }),
  'a web page': answerWith('<html>Sign in to the Wi-Fi</html>'),
  'an empty body': answerWith(''),
  'a body of null': answerWith('null'),
  'a null result': answerWith({ result: null }),
  'a result that is not hex': answerWith({ result: '0xno' }),
  'a huge result': answerWith({ result: `0x${'00'.repeat(600_000)}` }),
  'a redirect': (response) => response.writeHead(307, { location: second.url }).end(),
}

describe.each(['eth_chainId', 'eth_call'])('an outage at %s', (method) => {
  it.each(Object.keys(FAULTS))('%s is RPC_UNAVAILABLE, falls back, and passes', async (name) => {
    const { check } = setUp()
    Object.assign(first, { fault: FAULTS[name], faultOnly: method })
    await expect(check()).rejects.toMatchObject(UNAVAILABLE)
    await expect(check(undeployed)).rejects.toMatchObject(UNAVAILABLE)
    expect(second.requests).toEqual([])
    expect(await setUp([first.url, second.url]).check()).toBe(true)

    first.reset()
    expect([await check(), await check(undeployed)]).toEqual([true, true])
  })
})

it.each([
  ['never answers', hang],
  ['stops half-way through its answer', (response) => response.write('{"result":')],
])('gives up on an RPC that %s', async (_, fault) => {
  first.fault = fault
  const { check, log } = setUp([first.url], { timeoutMs: 100 })
  await expect(check()).rejects.toMatchObject(UNAVAILABLE)
  expect(log).toHaveBeenCalledWith(expect.anything(), expect.stringContaining('within 100 ms'))
})

describe.each(['eth_chainId', 'eth_call'])('a rate limit at %s', (method) => {
  it.each([
    ['HTTP 429', answerWith('Too Many Requests', 429)],
    ['error -32005', rpcError(-32005, 'limit exceeded')],
    ['error 429', rpcError(429, 'too many compute units')],
  ])('by %s is tried again, but only within the timeout', async (_, fault) => {
    let refusals = 1
    first.faultOnly = method
    first.fault = (response, forward) => (refusals-- > 0 ? fault(response) : forward())
    expect(await setUp().check()).toBe(true)

    first.fault = fault
    await expect(setUp([first.url], { timeoutMs: 100 }).check()).rejects.toMatchObject(UNAVAILABLE)
    first.requests = []
    expect(await setUp([first.url, second.url]).check()).toBe(true)
    expect(first.requests.filter((asked) => asked.method === method)).toHaveLength(1)
  })
})

it('does not take an empty result from the ERC-6492 validator for a no', async () => {
  Object.assign(first, { fault: answerWith({ result: '0x' }), faultOnly: 'eth_call' })
  await expect(setUp().check(undeployed)).rejects.toMatchObject(UNAVAILABLE)
})

it.each([
  [3, 'anything'],
  [-32000, 'execution reverted'],
  [-32000, 'out of gas'],
  [-32000, 'invalid opcode: INVALID'],
  [-32000, 'write protection'],
  [-32000, 'return data out of bounds'],
  [-32000, 'gas uint64 overflow'],
  [-32000, 'max call depth exceeded'],
  [-32000, 'invalid jump destination'],
  [-32000, 'stack limit reached 1024 (1023)'],
  [-32000, 'max code size exceeded'],
  [-32000, 'invalid code: must not begin with 0xef'],
  [-32015, 'VM execution error.'],
  [-32603, 'Error: Transaction reverted without a reason string'],
])(
  'takes error %i "%s" for a no, and does not ask the next RPC for another opinion',
  async (code, message) => {
    Object.assign(first, { fault: rpcError(code, message), faultOnly: 'eth_call' })
    expect(await setUp([first.url, second.url]).check()).toBe(false)
    expect(second.requests).toEqual([])
  },
)

it.each([
  [400, { code: 3, message: 'execution reverted' }],
  [400, { code: 3, message: 'failed', data: '0x08c379a0' }],
  [422, { code: -32000, message: 'out of gas' }],
  [500, { code: -32000, message: 'write protection' }],
])('takes HTTP %i with %j for a no', async (status, error) => {
  Object.assign(first, { fault: answerWith({ error }, status), faultOnly: 'eth_call' })
  const { check } = setUp([first.url, second.url])
  expect([await check(), await check(undeployed)]).toEqual([false, false])
  expect(second.requests).toEqual([])
})

it('asks no RPC about a precompile, whose errors have no common wording', async () => {
  expect(await setUp().check({ ...deployed, address: `0x${'9'.padStart(40, '0')}` })).toBe(false)
  expect(first.requests.filter(({ method }) => method === 'eth_call')).toEqual([])
})

it('tries an RPC that timed out last, for a while', async () => {
  // The first request's time is up at once: a short real timeout could also catch the healthy RPC.
  const timeouts = vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(AbortSignal.abort())
  const { check, time } = setUp([first.url, second.url])
  expect([await check(), await check()]).toEqual([true, true])
  expect(first.requests).toEqual([])
  timeouts.mockRestore()

  time.now += 30_000
  second.reset()
  expect(await check()).toBe(true)
  expect(second.requests).toEqual([])
})

it("checks an RPC's chain id once for many calls, and again later", async () => {
  const { check, time } = setUp()
  await Promise.all([check(), check(), check()])
  expect(first.requests.map(({ method }) => method)).toEqual([
    'eth_chainId',
    'eth_call',
    'eth_call',
    'eth_call',
  ])

  Object.assign(first, { fault: answerWith({ result: '0xa' }), faultOnly: 'eth_chainId', requests: [] })
  time.now += 5 * 60_000
  await expect(check()).rejects.toMatchObject(UNAVAILABLE)
  expect(first.requests.map(({ method }) => method)).toEqual(['eth_chainId'])
})

it('runs 16 checks at once, queues 256 and refuses the rest, without holding up another chain', async () => {
  let release: () => void
  const released = new Promise<void>((resolve) => {
    release = resolve
  })
  first.faultOnly = 'eth_call'
  first.fault = (response) => released.then(() => answerWith({ result: '0x' })(response))
  Object.assign(second, { fault: answerWith({ result: '0xa' }), faultOnly: 'eth_chainId' })
  const { check } = setUp([], {
    rpcUrls: new Map([
      [1, [first.url]],
      [10, [second.url]],
    ]),
  })

  const admitted = Array.from({ length: 16 + 256 }, () => check())
  await vi.waitUntil(() => first.requests.length >= 1 + 16, 30_000)
  await expect(check()).rejects.toMatchObject(UNAVAILABLE)
  expect(await check({ ...deployed, chainId: 10 })).toBe(true)
  expect(first.requests).toHaveLength(1 + 16)
  release()
  expect(new Set(await Promise.all(admitted))).toEqual(new Set([false]))
})

it("sends a URL's credentials to the RPC, and keeps them and the signature out of logs and errors", async () => {
  const url = `${first.url.replace('//', '//hidden:hidden%21@')}/hidden?key=hidden`
  const { check, log } = setUp([url])
  expect(await check()).toBe(true)
  expect(first.requests[0].request).toMatchObject({
    url: '/hidden?key=hidden',
    headers: { authorization: `Basic ${btoa('hidden:hidden!')}` },
  })

  const signature = Buffer.from(deployed.signature).toString('hex')
  const errors = []
  for (const fault of [
    dropConnection,
    rpcError(-32000, `bad key hidden in ${signature}`),
    answerWith('hidden'),
  ]) {
    first.fault = fault
    errors.push(await check().catch((error) => error))
    errors.push(await checkRpc(url, 1, { fetch, timeoutMs: 30_000 }).catch((error) => error))
  }
  expect(log).toHaveBeenCalledTimes(3)
  expect(inspect([errors, log.mock.calls], { depth: null })).not.toMatch(new RegExp(`hidden|${signature}`))
})

it('knows which chains have an RPC', async () => {
  const { reader, check } = setUp([], {
    rpcUrls: new Map([
      [1, []],
      [10, [first.url]],
    ]),
  })
  expect([1, 10, 137].map(reader.hasRpc)).toEqual([false, true, false])
  await expect(check()).rejects.toMatchObject({ code: 'RPC_NOT_CONFIGURED' })
})

it('checkRpc says what is wrong', async () => {
  const check = (url, chainId = 1) => checkRpc(url, chainId, { fetch, timeoutMs: 30_000 })
  await expect(check(first.url)).resolves.toBeUndefined()
  await expect(check(first.url, 10)).rejects.toThrow('serves chain 1, not chain 10')
  await expect(check(first.url.replace('http', 'ws'))).rejects.toThrow('not an http or https URL')
  Object.assign(first, { fault: FAULTS['HTTP 401'], faultOnly: 'eth_call' })
  await expect(check(first.url)).rejects.toThrow('answered HTTP 401')

  const closed = await startRpcProxy(anvil.url)
  await closed.stop()
  await expect(check(closed.url)).rejects.toThrow('could not be reached (ECONNREFUSED)')
})
