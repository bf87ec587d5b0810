import { text } from 'node:stream/consumers'
import { Wallet } from 'ethers'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { createSignerAuth } from '../../src/client/index.js'
import { listen } from '../support/listen.js'
import { startServer } from '../support/server.js'
import { newWallet } from '../support/wallet.js'

const ORIGIN = 'https://app.example.com'
const settings = {
  WEB3_ALLOWED_SIWE_ORIGINS: `${ORIGIN},http://app.example.com`,
  WEB3_SUPPORTED_CHAINS: 'base,mainnet',
  TOKEN_TTL_SECONDS: '600',
  SESSION_MAX_AGE_SECONDS: '1500',
}
// Hours apart, as the clocks of two machines can be.
const server = await startServer({ settings, clock: () => Date.now() + 3 * 3_600_000 })

const seen = []
const app = await listen(async (request, response) => {
  seen.push(request.headers.authorization)
  const { pathname, searchParams } = new URL(request.url, app.origin)
  if (pathname === '/redirect') return response.writeHead(307, { location: searchParams.get('to') }).end()
  const session = pathname !== '/never' && (await server.auth.getSession(request))
  response.writeHead(session ? 200 : 401).end(`${request.headers['x-own'] ?? ''}${await text(request)}`)
})

afterEach(() => vi.useRealTimers())
const pass = (seconds: number) => vi.setSystemTime(Date.now() + seconds * 1000)
const claimsOf = (token: string) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString())

/** `line.answer` can stand in for the server. */
function newBot(options = {}) {
  const wallet = newWallet()
  const signMessage = vi.fn(wallet.signMessage)
  const line = { fields: [], answer: undefined }
  const auth = createSignerAuth({
    endpoint: `${server.url}/graphql`,
    origin: ORIGIN,
    signer: { ...wallet, signMessage },
    fetch(url, init) {
      const field = /(?:query|mutation) (\w+)/.exec(init.body)[1]
      line.fields.push(field)
      return line.answer?.(field, () => fetch(url, init), init) ?? fetch(url, init)
    },
    ...options,
  })
  return { ...auth, address: wallet.address.toLowerCase(), signMessage, line }
}

test("calls made together share one sign-in, on the server's first chain", async () => {
  const bot = newBot()
  expect(bot.line.fields).toEqual([])
  const [token, ...others] = await Promise.all(Array.from({ length: 20 }, bot.getToken))
  expect([...new Set([...others, await bot.getToken()])]).toEqual([token])
  expect(await server.validate(token)).toMatchObject({ valid: true, web3Wallet: bot.address })
  expect(claimsOf(token).chain_id).toBe(8453)
  expect(bot.line.fields).toEqual(['authConfig', 'generateSiweMessage', 'authenticateWithSiwe'])
})

test.each([
  ['an ethers wallet', () => Wallet.createRandom()],
  [
    "an account with getAddress too, as viem's smart ones have",
    (key = newWallet()) => ({ ...key, type: 'smart', getAddress: async () => key.address }),
  ],
])('signs in with %s, on the given chain and scheme', async (_, create) => {
  const signer = create()
  const token = await newBot({ signer, chainId: 1, origin: 'HTTP://App.example.com:80/' }).getToken()
  expect(claimsOf(token)).toMatchObject({ web3_wallet: signer.address.toLowerCase(), chain_id: 1 })
})

test('refreshes at half life, and signs again only as the session reaches its maximum age', async () => {
  const bot = newBot()
  const sessions = new Set()
  for (let seconds = 0; seconds < 1470; seconds += 35) {
    const token = await bot.getToken()
    expect((await server.validate(token)).valid).toBe(true)
    sessions.add(claimsOf(token).sid)
    pass(35)
  }
  expect(sessions.size).toBe(1)
  expect(bot.line.fields.filter((field) => field === 'refreshSession')).toHaveLength(4)
  pass(10)
  expect(sessions).not.toContain(claimsOf(await bot.getToken()).sid)
  expect(bot.signMessage).toHaveBeenCalledTimes(2)
})

test.each([61, 301, 601])('signs in again %i s after its session was ended', async (seconds) => {
  const bot = newBot()
  await server.logout(await bot.getToken())
  pass(seconds)
  expect((await server.validate(await bot.getToken())).valid).toBe(true)
})

describe.each([
  ['NETWORK_ERROR', () => Promise.reject(new TypeError('fetch failed'))],
  [
    'NETWORK_ERROR',
    (_, __, { signal }) => new Promise((_, no) => signal.addEventListener('abort', no)),
    2000,
  ],
  ['SERVICE_UNAVAILABLE', () => new Response('A proxy wants a password', { status: 401 })],
])('in an outage (%s)', (code, outage, timeoutMs) => {
  test('the session goes on with no new signature', async () => {
    const bot = newBot({ timeoutMs })
    const token = await bot.getToken()
    bot.line.answer = outage
    expect((await bot.authFetch(`${app.origin}/never`)).status).toBe(401)
    pass(301)
    bot.line.fields = []
    expect([await bot.getToken(), await bot.getToken()]).toEqual([token, token])
    expect(bot.line.fields).toEqual(['refreshSession'])
    await expect(bot.logout()).rejects.toMatchObject({ code })

    bot.line.answer = undefined
    pass(61)
    const refreshed = await bot.getToken()
    expect(refreshed).not.toBe(token)
    await bot.logout()
    expect((await server.validate(token)).valid).toBe(false)
    expect(bot.signMessage).toHaveBeenCalledTimes(1)
  })
})

test('calls share a failure too, an expired token is not handed out, and the next call tries again', async () => {
  const bot = newBot()
  await bot.getToken()
  pass(601)
  Object.assign(bot.line, { fields: [], answer: () => Promise.reject(new TypeError('fetch failed')) })
  const outcomes = await Promise.allSettled([bot.getToken(), bot.authFetch(app.origin)])
  expect(outcomes.map(({ reason }) => reason.code)).toEqual(['NETWORK_ERROR', 'NETWORK_ERROR'])
  expect(bot.line.fields).toHaveLength(1)
  bot.line.answer = undefined
  expect((await bot.authFetch(app.origin)).status).toBe(200)
})

test.each([
  ['another domain', (message) => message.replace(/^app/, 'bank')],
  ['a longer domain', (message) => message.replace('.com wants', '.com.example.org wants')],
  ['another URI', (message) => message.replace('URI: https', 'URI: http')],
  ['another address', (message) => message.replace(/0x\w{40}/, newWallet().address)],
  ['another chain', (message) => message.replace('Chain ID: 8453', 'Chain ID: 1')],
  ['resources', (message) => `${message}\nResources:\n- urn:recap:e30`],
  ['text before it', (message) => `Sell it all.\n${message}`],
  ['no text', () => null],
])('does not sign a message with %s', async (_, change) => {
  const bot = newBot({ chainId: 8453 })
  bot.line.answer = async (_, ask) => {
    const { message } = (await (await ask()).json()).data.generateSiweMessage
    return Response.json({ data: { generateSiweMessage: { message: change(message) } } })
  }
  await expect(bot.getToken()).rejects.toMatchObject({ code: 'MESSAGE_INVALID' })
  expect(bot.signMessage).not.toHaveBeenCalled()
})

test('says why it cannot sign in', async () => {
  await expect(newBot({ origin: undefined }).getToken()).rejects.toMatchObject({
    code: 'DOMAIN_NOT_ALLOWED',
    message: expect.stringContaining(server.url),
  })
  const [bot, cause] = [newBot(), new Error('The key service is down')]
  bot.signMessage.mockRejectedValueOnce(cause)
  await expect(bot.getToken()).rejects.toMatchObject({ code: 'WALLET_ERROR', cause })

  expect(() => newBot({ endpoint: '/graphql' })).toThrow('endpoint must be like')
  expect(() => newBot({ origin: 'app.example.com' })).toThrow('origin must be like')
  for (const signer of [undefined, '0x5ec7e7', { address: bot.address }, { signMessage() {} }])
    expect(() => newBot({ signer })).toThrow(/^signer must be a viem account[^0]*$/)
})

describe('authFetch', () => {
  test('repeats requests that met an ended session, after one sign-in', async () => {
    const bot = newBot()
    await server.logout(await bot.getToken())
    const init = { method: 'POST', body: 'body', headers: { 'x-own': 'own-' } }
    const answers = await Promise.all([
      bot.authFetch(app.origin, init),
      bot.authFetch(new Request(app.origin, init)),
    ])
    for (const answer of answers) expect([answer.status, await answer.text()]).toEqual([200, 'own-body'])
    expect(bot.signMessage).toHaveBeenCalledTimes(2)
  })

  test("gives back a 401 of the app's own, and one for a stream, which cannot be sent twice", async () => {
    const bot = newBot()
    seen.length = 0
    expect((await bot.authFetch(`${app.origin}/never`)).status).toBe(401)
    expect(bot.signMessage).toHaveBeenCalledTimes(1)
    await server.logout(await bot.getToken())
    const stream = { method: 'POST', body: new Blob(['a']).stream(), duplex: 'half' }
    expect((await bot.authFetch(app.origin, stream)).status).toBe(401)
    expect(seen).toHaveLength(2)
  })

  test('takes a path to be on its origin, and no redirect carries the token to another', async () => {
    const own = await startServer({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: app.origin } })
    const other = await listen(({ headers }, response) => response.end(headers.authorization ?? 'none'))
    const bot = newBot({ endpoint: `${own.url}/graphql`, origin: app.origin })
    expect(await (await bot.authFetch(`/redirect?to=${other.origin}`)).text()).toBe('none')
    expect(seen.at(-1)).toBe(`Bearer ${await bot.getToken()}`)
  })

  test('refuses a URL that is not of its own API, before it signs in or sends anything', async () => {
    const sent = vi.spyOn(globalThis, 'fetch').mockImplementation(async () => new Response())
    onTestFinished(() => sent.mockRestore())
    const bot = newBot({
      endpoint: 'https://auth.example.com/graphql',
      apiOrigins: ['https://api.example.com'],
    })
    for (const url of [
      'https://other.example.com/',
      'https://app.example.com@other.example.com/',
      'https://api.example.com:8443/',
      'http://app.example.com/',
      '//other.example.com/',
      '/\\other.example.com/',
      app.origin,
      new Request('https://other.example.com/'),
    ])
      await expect(bot.authFetch(url)).rejects.toThrow(/does not send the token to http.*apiOrigins/)
    await expect(newBot().authFetch('https://127.0.0.1.example.com/')).rejects.toThrow('apiOrigins')
    expect(sent).not.toHaveBeenCalled()
  })

  test('sends the token to the origins that its options name', async () => {
    const bot = newBot({ apiOrigins: ['HTTPS://api.example.com:443/'] })
    const token = await bot.getToken()
    const echo = async (_, { headers }) => new Response(headers.get('authorization'))
    const sent = vi.spyOn(globalThis, 'fetch').mockImplementation(echo)
    onTestFinished(() => sent.mockRestore())
    for (const url of ['/me', new Request('https://api.example.com/me')])
      expect(await (await bot.authFetch(url)).text()).toBe(`Bearer ${token}`)
    expect(() => newBot({ apiOrigins: 'https://api.example.com' })).toThrow('apiOrigins must be like')
  })

  test('does not undo a logout that overtook it', async () => {
    const bot = newBot()
    const slow = await listen((_, response) => bot.logout().then(() => response.writeHead(401).end()))
    expect((await bot.authFetch(slow.origin)).status).toBe(401)
    expect(bot.signMessage).toHaveBeenCalledTimes(1)
  })
})

test('a logout ends the sign-in under way, and a later call opens a new session', async () => {
  const bot = newBot()
  await bot.logout()
  expect(bot.line.fields).toEqual([])
  const [first, , second] = await Promise.all([bot.getToken(), bot.logout(), bot.getToken()])
  expect([(await server.validate(first)).valid, (await server.validate(second)).valid]).toEqual([false, true])
})
