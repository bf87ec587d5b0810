import { describe, expect, test } from 'vitest'
import { adminAt, storeUsers } from '../support/admin.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { addressNumber } from '../support/import.js'
import { mergeWallet, newUser } from '../support/merge.js'
import { databases, startServer } from '../support/server.js'
import { startTokenChain } from '../support/tokens.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const chain = await startTokenChain(1)
const settings = { ...chain.settings, WEB3_RPC_TIMEOUT_MS: '30000' }
const idsOf = async (server, token) => (await server.me(token)).authMethods.map(({ id }) => id)

describe.each(databases)('on %s', (database) => {
  test('under REQUIRED_ROLE the last wallet that gives it stays, also when two go at once', async () => {
    const roles = { holder: [chain.pass] }
    const server = await startServer({ database, roles, settings: { ...settings, REQUIRED_ROLE: 'holder' } })
    const [one, two] = [newWallet(), newWallet()]
    await chain.givePass(one)
    await chain.givePass(two)
    const first = await signIn(server, one)
    const plain = newWallet()
    await linkWallet(server, first.token, plain)
    const { token } = await signIn(server, plain)
    expect(await server.unlink(token, (await idsOf(server, token))[0])).toMatchObject({
      errorCode: 'LAST_AUTH_METHOD',
      error: expect.stringContaining('no longer have access'),
    })

    await linkWallet(server, token, two)
    const [ofOne, , ofTwo] = await idsOf(server, token)
    const results = await Promise.all([ofOne, ofTwo].map((id) => server.unlink(token, id)))
    expect(results.map(({ errorCode }) => errorCode).sort()).toEqual(['LAST_AUTH_METHOD', null])
    expect((await signIn(server, plain)).success).toBe(true)
  })

  test('an account takes 100 methods, and one that has more keeps them', async () => {
    const server = await startServer({ database, settings: { ACCOUNT_MERGE: 'on' } })
    const [nearly, over] = [newWallet(), newWallet()]
    const wallets = (own, from, count) =>
      [
        own.address.toLowerCase(),
        ...Array.from({ length: count - 1 }, (_, index) => addressNumber(from + index)),
      ].map((address) => ['WEB3_WALLET', address])
    await server.db((db) =>
      storeUsers(db, [{ methods: wallets(nearly, 0, 99) }, { methods: wallets(over, 1000, 120) }]),
    )
    const full = { errorCode: 'INVALID_INPUT', error: expect.stringContaining('100') }

    const { token } = await signIn(server, nearly)
    const results = await Promise.all([1, 2].map(() => linkWallet(server, token, newWallet())))
    expect(results.filter(({ success }) => !success)).toMatchObject([full])
    const other = await newUser(server)
    expect(await mergeWallet(server, token, other.wallet)).toMatchObject(full)
    expect((await server.validate(other.token)).valid).toBe(true)
    expect((await linkWallet(server, token, nearly, { chainId: 10 })).success).toBe(true)
    expect(await idsOf(server, (await signIn(server, over)).token)).toHaveLength(120)
  })
})

test('a method that the server has turned off is no way back in', async () => {
  const [server, wallet] = [await startServer(), newWallet()]
  await server.db((db) =>
    storeUsers(db, [
      {
        methods: [
          ['WEB3_WALLET', wallet.address.toLowerCase()],
          ['GITHUB', '7'],
        ],
      },
    ]),
  )
  const { token } = await signIn(server, wallet)
  const [ofWallet, ofGitHub] = await idsOf(server, token)
  expect((await server.unlink(token, ofWallet)).errorCode).toBe('LAST_AUTH_METHOD')
  expect((await server.unlink(token, ofGitHub)).success).toBe(true)
})

describe("a session is an admin's", () => {
  const [mailer, boss] = [createOutbox(), newWallet()]
  const OTHER_METHOD = expect.stringContaining('not through the method that you signed in with')
  const start = (admin) =>
    startServer({ mailer, roles: { admin }, settings: { ...settings, ADMIN_ROLE: 'admin' } })
  const viewer = (server, { token }) => adminAt(server.url, token).call('{ viewer { userId } }')

  test('not by a wallet that was linked with their token, and the log names who was refused', async () => {
    const [server, thief] = [await start([{ members: [boss.address] }]), newWallet()]
    const own = await signIn(server, boss)
    await linkWallet(server, own.token, thief)
    expect(await viewer(server, await signIn(server, thief))).toMatchObject({
      errorCode: 'ROLE_REQUIRED',
      error: OTHER_METHOD,
    })
    expect(server.logs).toContainEqual(
      expect.objectContaining({ event: 'refusal', code: 'ROLE_REQUIRED', userId: 1 }),
    )
    expect(await viewer(server, own)).toEqual({ userId: 1 })
  })

  test('by each method that the role needs, but not by a speck or a later wallet beside them', async () => {
    const server = await start([{ all: [{ members: ['ada@example.com'] }, { ...chain.coin, min: '10' }] }])
    const [one, two, speck, spare] = Array.from({ length: 4 }, newWallet)
    for (const [wallet, units] of [
      [one, 6_000_000n],
      [two, 6_000_000n],
      [speck, 1n],
      [spare, 6_000_000n],
    ])
      await chain.moveCoins(wallet, units)
    const { token } = await signIn(server, one)
    await linkEmail(server, mailer, token, 'ada@example.com')
    for (const wallet of [two, speck, spare]) await linkWallet(server, token, wallet)

    for (const session of [
      { token },
      await signIn(server, two),
      await signInByEmail(server, mailer, 'ada@example.com'),
    ])
      expect(await viewer(server, session)).toEqual({ userId: 1 })
    for (const wallet of [speck, spare])
      expect(await viewer(server, await signIn(server, wallet))).toMatchObject({ error: OTHER_METHOD })
  })
})
