import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { createTokenVerifier } from '../../src/verify/index.js'
import { installDelegate } from '../support/contracts.js'
import { installSafe } from '../support/contracts-safe.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, signInByEmail } from '../support/email.js'
import { addressNumber } from '../support/import.js'
import { mergeWallet, ownerOf } from '../support/merge.js'
import { databases, movableClock, startServer, tempDirectory } from '../support/server.js'
import { askGate, rolesOf, standingOf, startTokenChain } from '../support/tokens.js'
import { freePort, waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const onBase = { chainId: 8453 }
const [chain, other] = [await startTokenChain(8453), await startTokenChain(10)]
const RPCS = { ...chain.settings, ...other.settings, WEB3_RPC_TIMEOUT_MS: '30000' }
const REFUSED = { success: false, errorCode: 'SIGN_IN_REFUSED' }
const DOWN = { WEB3_RPC_8453: `http://127.0.0.1:${await freePort()}` }

describe.each(databases)('REFUSED_ROLE on %s', (database) => {
  const [mailer, clock, listed] = [createOutbox(), movableClock(), newWallet()]
  const start = (banned, settings = {}, directory = tempDirectory()) =>
    startServer({
      database,
      mailer,
      clock,
      directory,
      roles: { banned },
      settings: { ...RPCS, REFUSED_ROLE: 'banned', SESSION_COOKIE: 'on', ACCOUNT_MERGE: 'on', ...settings },
    })

  test('refuses a sign-in and a link, and leaves no user behind', async () => {
    const server = await start([{ members: [listed.address, 'eve@example.com'] }])
    expect(await signIn(server, listed)).toMatchObject(REFUSED)
    expect(await signInByEmail(server, mailer, 'eve@example.com')).toMatchObject(REFUSED)
    expect(await server.db((db) => db.selectFrom('users').selectAll().execute())).toEqual([])

    const { token } = await signIn(server)
    expect(await linkWallet(server, token, listed)).toMatchObject(REFUSED)
    expect(await ownerOf(server, listed.address.toLowerCase())).toBeUndefined()
    expect((await server.refresh(token)).success).toBe(true)
  })

  test('someone who is listed later gets away by no unlink, merge or other method, and their sessions end', async () => {
    const [directory, late, clean, alone] = [tempDirectory(), newWallet(), newWallet(), newWallet()]
    writeFileSync(join(directory, 'banned.txt'), `${listed.address}\n`)
    const server = await start([{ list: 'banned.txt' }], {}, directory)
    const browser = cookieClient(server.url)
    await linkWallet(server, (await signIn(server, late)).token, clean)
    const [{ token }, bystander] = [await signIn(server, clean), await signIn(server)]
    await signIn(browser, clean)
    await signIn(server, alone)
    writeFileSync(join(directory, 'banned.txt'), `${late.address}\n${alone.address}\n`, { flag: 'a' })
    await waitFor(async () => (await rolesOf(server, token)).includes('banned'))

    expect(await server.unlink(token, (await server.me(token)).authMethods[0].id)).toMatchObject(REFUSED)
    expect(await linkWallet(server, token, newWallet())).toMatchObject(REFUSED)
    expect(await mergeWallet(server, bystander.token, alone)).toMatchObject(REFUSED)
    expect(await signIn(server, clean)).toMatchObject(REFUSED)
    expect(await server.refresh(token)).toMatchObject(REFUSED)
    expect((await server.validate(token)).valid).toBe(false)
    clock.advance(2 * 86_400)
    expect((await askGate(server, 'check', undefined, { cookie: browser.cookie() })).status).toBe(401)
  })

  test('counts a smart wallet on chains that it has not signed on', async () => {
    const planSafe = await installSafe(chain.anvil)
    const safes = await Promise.all([1, 2, 3].map(() => planSafe([newWallet()])))
    const [onList, holder, clean] = safes.map(({ address, signUndeployed }) => ({
      address,
      signMessage: ({ message }) => signUndeployed(message),
    }))
    await other.givePass(holder)
    const server = await start([{ members: [onList.address] }, other.pass])
    for (const safe of [onList, holder]) expect(await signIn(server, safe, onBase)).toMatchObject(REFUSED)
    expect((await signIn(server, clean, onBase)).success).toBe(true)
  })

  test('an answer that is not known is an outage, which costs neither the nonce nor a session', async () => {
    const server = await start([chain.pass])
    const { token } = await signIn(server)
    await server.stop()
    const { port, directory } = server
    const down = await startServer({
      port,
      directory,
      clock,
      roles: { banned: [chain.pass] },
      settings: { ...server.settings, ...DOWN },
    })
    const proof = await signedMessage(down, newWallet())
    for (const result of [await submit(down, proof), await submit(down, proof), await down.refresh(token)])
      expect(result.errorCode).toBe('RPC_UNAVAILABLE')
    expect((await down.validate(token)).valid).toBe(true)
  })
})

test.each([
  [{ REFUSED_ROLE: 'a' }, undefined, 'REFUSED_ROLE needs ROLES_FILE'],
  [{ REFUSED_ROLE: 'b' }, { a: [] }, 'REFUSED_ROLE is "b", but'],
  [{ REFUSED_ROLE: 'a', REQUIRED_ROLE: 'a' }, { a: [] }, 'the same role'],
])('%j stops the start', async (settings, roles, message) => {
  await expect(startServer({ settings, roles })).rejects.toThrow(message)
})

test('a sign-in and a refresh each ask a chain once, for the required role, the refused one and the token', async () => {
  const [wallet, clock] = [newWallet(), movableClock()]
  await chain.givePass(wallet)
  const server = await startServer({
    // The clock jumps at every look, so an answer that was asked for twice would be stale the second time.
    clock() {
      clock.advance(2)
      return clock()
    },
    roles: { holder: [chain.pass], banned: [chain.coin] },
    settings: {
      ...RPCS,
      REQUIRED_ROLE: 'holder',
      REFUSED_ROLE: 'banned',
      ROLES_TTL_SECONDS: '1',
      SIWE_NONCE_TTL_SECONDS: '86400',
    },
  })
  await signIn(server, wallet, onBase)
  chain.rpc.reset()
  const { token } = await signIn(server, wallet, onBase)
  expect([decodeJwt(token).roles, chain.calls()]).toEqual([['holder'], 1])
  expect([decodeJwt((await server.refresh(token)).token).roles, chain.calls()]).toEqual([['holder'], 2])
})

test("a smart wallet's sign-in asks its chain once for its own roles and the refused one", async () => {
  const { address, signUndeployed } = await (await installSafe(chain.anvil))([newWallet()])
  const server = await startServer({
    roles: { holder: [chain.pass], banned: [chain.coin] },
    settings: { ...RPCS, REFUSED_ROLE: 'banned' },
  })
  chain.rpc.reset()
  const safe = { address, signMessage: ({ message }) => signUndeployed(message) }
  expect((await signIn(server, safe, onBase)).success).toBe(true)
  const coin = chain.coin.erc20.slice(2).toLowerCase()
  expect(chain.rpc.requests.filter(({ params }) => params[0]?.data?.includes(coin))).toHaveLength(1)
})

test("a wallet that is unlinked while it signs in does not take the account's roles along", async () => {
  const [member, leaver] = [newWallet(), newWallet()]
  let meanwhile: () => Promise<unknown>
  const authorize = async () => {
    await meanwhile?.()
    return { allow: true }
  }
  for (const REQUIRED_ROLE of ['', 'team']) {
    const roles = { team: [{ members: [member.address] }] }
    const server = await startServer({ roles, hooks: { authorize }, settings: { REQUIRED_ROLE } })
    const { token } = await signIn(server, member)
    await linkWallet(server, token, leaver)
    meanwhile = async () => server.unlink(token, (await server.me(token)).authMethods[1].id)
    const result = await signIn(server, leaver)
    meanwhile = undefined
    if (REQUIRED_ROLE) expect(result).toMatchObject(REFUSED)
    else expect(decodeJwt(result.token)).toMatchObject({ userId: 2, roles: [] })
  }
})

test('a key that takes an account from its delegate does not clear a refusal', async () => {
  const [listed, key] = [newWallet(), newWallet()]
  const before = await startServer({ settings: RPCS })
  const byDelegate = await (await installDelegate(chain.anvil))(key)
  await linkWallet(before, (await signIn(before, listed)).token, byDelegate, onBase)
  const roles = { banned: [{ members: [listed.address] }] }
  const server = await startServer({
    directory: before.directory,
    roles,
    settings: { REFUSED_ROLE: 'banned' },
  })
  expect(await signIn(server, key)).toMatchObject(REFUSED)
})

describe('with 150 roles, a cookie session', () => {
  const names = Array.from({ length: 150 }, (_, index) => `holder-of-collection-${100 + index}`)
  const verifier = (server, options = {}) => createTokenVerifier({ issuer: server.url, ...options })

  test('opens in an outage, and its token calls no unknown role a missing one', async () => {
    const wallet = newWallet()
    const tokenRoles = names.map((name, index) => [name, [{ erc721: addressNumber(index), chain: 8453 }]])
    const roles = { ...Object.fromEntries(tokenRoles), team: [{ members: [wallet.address] }] }
    const server = await startServer({ roles, settings: { ...DOWN, SESSION_COOKIE: 'on' } })
    const browser = cookieClient(server.url)
    for (const step of [
      () => signIn(browser, wallet),
      browser.refresh,
      () => linkWallet(browser, undefined, newWallet()),
    ]) {
      expect((await step()).success).toBe(true)
      expect(decodeJwt(browser.token())).toMatchObject({ roles: ['team'], unknown_roles: ['*'] })
    }
    await expect(verifier(server).verify(browser.token(), { role: names[0] })).rejects.toMatchObject({
      code: 'RPC_UNAVAILABLE',
    })
    expect((await standingOf(browser)).unknownRoles).toEqual(names)
    expect(decodeJwt((await signIn(server, wallet)).token).unknown_roles).toEqual(names)
  })

  test('opens for someone who has them all, and the server still knows each', async () => {
    const wallet = newWallet()
    const roles = Object.fromEntries(names.map((name) => [name, [{ members: [wallet.address] }]]))
    const server = await startServer({ roles, settings: { SESSION_COOKIE: 'on' } })
    const browser = cookieClient(server.url)
    await signIn(browser, wallet)
    const [token, last] = [browser.token(), { role: names.at(-1) }]
    expect(decodeJwt(token).roles.length).toBeGreaterThan(80)
    await expect(verifier(server).verify(token, last)).rejects.toThrow('checkRevocation')
    expect((await verifier(server, { checkRevocation: true }).verify(token, last)).roles).toEqual(names)
  })
})
