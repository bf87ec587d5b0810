import { decodeJwt } from 'jose'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { installSafe } from '../support/contracts-safe.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, emailProof, linkEmail, signInByEmail } from '../support/email.js'
import {
  linkProof,
  mergeWallet,
  newUser,
  offerLink,
  ownerOf,
  setDisabledAt,
  submitMerge,
} from '../support/merge.js'
import { submitOAuth } from '../support/oauth.js'
import { newPerson, type StandIns, startStandIns } from '../support/oauth-stand-ins.js'
import { databases, movableClock, startServer, type TestServer } from '../support/server.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const ON = { ACCOUNT_MERGE: 'on' }
const NO_OFFER = { success: false, errorCode: 'IDENTITY_IN_USE', mergeOffer: null }

describe.each(databases)('merging on %s', (database) => {
  const clock = movableClock()
  const mailer = createOutbox()
  let asked: object[]
  let banned: number | undefined
  let standIns: StandIns
  let server: TestServer
  beforeAll(async () => {
    standIns = await startStandIns()
    function authorize(input) {
      asked.push(input)
      return { allow: !banned || input.userId !== banned, reason: 'Banned.' }
    }
    const settings = { ...ON, ...standIns.settings }
    server = await startServer({
      database,
      clock,
      mailer,
      settings,
      fetch: standIns.fetch,
      hooks: { authorize },
    })
    await server.db((db) =>
      db.insertInto('listeners').values({ name: 'webhook', max_backlog: 1000, dropped: 0 }).execute(),
    )
  })
  beforeEach(() => {
    asked = []
    banned = undefined
  })

  const identifiersOf = async (token) =>
    (await server.me(token)).authMethods.map(({ identifier }) => identifier)
  const eventsOf = async (userId) =>
    (
      await server.db((db) =>
        db.selectFrom('deliveries').selectAll().where('user_id', '=', userId).orderBy('id').execute(),
      )
    ).map(({ type, data }) => ({ type, ...JSON.parse(data) }))

  test('a refused link offers a merge, and the same signature then ends the other account', async () => {
    const [user, other] = [await newUser(server), await newUser(server)]
    const { createdAt } = await server.me(other.token)
    await linkProof(server, other.token, newWallet())
    const proof = await linkProof(server, user.token, other.wallet)
    expect(await offerLink(server, user.token, proof)).toMatchObject({
      errorCode: 'IDENTITY_IN_USE',
      mergeOffer: { type: 'WEB3_WALLET', identifier: other.address, label: null, createdAt },
    })
    expect((await server.validate(other.token)).valid).toBe(true)

    const { token } = await submitMerge(server, user.token, proof)
    expect(decodeJwt(token).sid).toBe(decodeJwt(user.token).sid)
    expect(await identifiersOf(token)).toEqual([user.address, other.address])
    expect((await server.validate(other.token)).valid).toBe(false)
    expect(decodeJwt((await signIn(server, other.wallet)).token).userId).toBe(user.id)
    expect((await submitMerge(server, token, proof)).errorCode).toBe('NONCE_INVALID')

    const left = await server.db(async (db) => [
      ...(await db.selectFrom('users').select('id').where('id', '=', other.id).execute()),
      ...(await db.selectFrom('nonces').select('id').where('user_id', '=', other.id).execute()),
    ])
    expect(left).toEqual([])
    expect(await eventsOf(user.id)).toMatchObject([
      { type: 'user.created' },
      { type: 'user.merged', userId: user.id, fromUserId: other.id },
      { type: 'method.linked' },
    ])
    expect(await eventsOf(other.id)).toMatchObject([{ type: 'user.created' }])
    expect(server.logs).toContainEqual(
      expect.objectContaining({ event: 'account_merged', userId: user.id, fromUserId: other.id }),
    )
    expect(server.logs).toContainEqual(
      expect.objectContaining({ sessionId: decodeJwt(other.token).sid, reason: 'merged' }),
    )
  })

  test('an email code and an OAuth code serve twice too', async () => {
    const { token } = await newUser(server)
    const person = newPerson()
    const others = [
      await signInByEmail(server, mailer, 'ada@example.com'),
      await submitOAuth(server, await standIns.visit(server, 'GITHUB', person)),
    ]
    clock.advance(61)
    const linking = { token, purpose: 'LINK' }
    const { code, codeVerifier } = await standIns.visit(server, 'GITHUB', person, linking)
    const proofs = {
      EMAIL: await emailProof(server, mailer, 'ada@example.com', linking),
      GITHUB: { code, codeVerifier },
    }
    for (const [type, proof] of Object.entries(proofs)) {
      expect((await offerLink(server, token, proof)).mergeOffer.type).toBe(type)
      expect((await submitMerge(server, token, proof)).success).toBe(true)
    }
    expect((await server.me(token)).authMethods.map(({ type }) => type)).toEqual([
      'WEB3_WALLET',
      'EMAIL',
      'GITHUB',
    ])
    for (const other of others) expect((await server.validate(other.token)).valid).toBe(false)
  })

  test('a wrong proof, or one made for a sign-in or another user, learns nothing and merges nothing', async () => {
    const [user, other, third] = [await newUser(server), await newUser(server), await newUser(server)]
    const forger = { address: other.address, signMessage: user.wallet.signMessage }
    for (const [proof, errorCode] of [
      [await linkProof(server, user.token, forger), 'INVALID_SIGNATURE'],
      [await signedMessage(server, other.wallet), 'NONCE_INVALID'],
      [await linkProof(server, third.token, other.wallet), 'NONCE_INVALID'],
    ]) {
      for (const send of [offerLink, submitMerge])
        expect(await send(server, user.token, proof)).toMatchObject({ errorCode, mergeOffer: null })
    }
    expect(await ownerOf(server, other.address)).toBe(other.id)
  })

  test.each([
    ['has other methods', /other ways in/, (other) => linkWallet(server, other.token, newWallet())],
    ['is disabled', /disabled/, (other) => setDisabledAt(server, other.id, 1)],
  ])('an account that %s is not offered, and an earlier offer is void', async (_, message, change) => {
    const [user, other] = [await newUser(server), await newUser(server)]
    const proof = await linkProof(server, user.token, other.wallet)
    expect((await offerLink(server, user.token, proof)).mergeOffer).not.toBeNull()
    await change(other)
    for (const send of [offerLink, submitMerge])
      expect(await send(server, user.token, proof)).toMatchObject({
        ...NO_OFFER,
        error: expect.stringMatching(message),
      })
    expect(await ownerOf(server, other.address)).toBe(other.id)
    expect(await eventsOf(user.id)).toMatchObject([{ type: 'user.created' }])
  })

  test('the hook is asked about both accounts, and a ban on either holds', async () => {
    const [user, other] = [await newUser(server), await newUser(server)]
    const proof = await linkProof(server, user.token, other.wallet)
    for (banned of [user.id, other.id])
      expect(await submitMerge(server, user.token, proof)).toMatchObject({
        errorCode: 'SIGN_IN_REFUSED',
        error: 'Banned.',
      })
    banned = undefined
    asked = []
    expect((await submitMerge(server, user.token, proof)).success).toBe(true)
    expect(asked).toMatchObject([
      { action: 'link', userId: user.id, identifier: other.address },
      { action: 'merge', userId: other.id, intoUserId: user.id, identifier: other.address, signedBy: 'key' },
    ])
  })

  test("with nobody else's method it is a plain link", async () => {
    const user = await newUser(server)
    for (const wallet of [user.wallet, newWallet()])
      expect((await mergeWallet(server, user.token, wallet)).success).toBe(true)
    expect((await eventsOf(user.id)).map(({ type }) => type)).toEqual(['user.created', 'method.linked'])
    expect(asked.map(({ action }) => action)).not.toContain('merge')
  })

  test('an older wallet does not displace the one that tokens name', async () => {
    const other = await newUser(server)
    clock.advance(1)
    const user = await newUser(server)
    await linkEmail(server, mailer, user.token, 'grace@example.com')
    clock.advance(61)
    const elsewhere = await signInByEmail(server, mailer, 'grace@example.com')
    await mergeWallet(server, user.token, other.wallet)
    expect(await server.validate(elsewhere.token)).toMatchObject({ valid: true, web3Wallet: user.address })
  })

  test('an external id passes to a user who has none, and the event names it either way', async () => {
    const [user, first, second] = [await newUser(server), await newUser(server), await newUser(server)]
    for (const [{ id, wallet }, external_id] of [
      [first, 'old-1'],
      [second, 'old-2'],
    ]) {
      await server.db((db) => db.updateTable('users').set({ external_id }).where('id', '=', id).execute())
      await mergeWallet(server, user.token, wallet)
    }
    const kept = await server.db((db) =>
      db.selectFrom('users').select(['id', 'external_id']).where('external_id', 'is not', null).execute(),
    )
    expect(kept).toEqual([{ id: user.id, external_id: 'old-1' }])
    expect((await eventsOf(user.id)).filter(({ type }) => type === 'user.merged')).toMatchObject([
      { fromExternalId: 'old-1' },
      { externalId: 'old-1', fromExternalId: 'old-2' },
    ])
  })

  test('it needs a recent sign-in, and the proof outlasts the new one', async () => {
    const [user, other] = [await newUser(server), await newUser(server)]
    clock.advance(14 * 60)
    const proof = await linkProof(server, user.token, other.wallet)
    clock.advance(2 * 60)
    expect((await submitMerge(server, user.token, proof)).errorCode).toBe('REAUTH_REQUIRED')
    expect((await submitMerge(server, (await signIn(server, user.wallet)).token, proof)).success).toBe(true)
  })
})

test('while it is off nothing is offered, and merge: true names the setting and keeps the proof', async () => {
  const server = await startServer()
  const [user, other] = [await newUser(server), await newUser(server)]
  const proof = await linkProof(server, user.token, other.wallet)
  expect(await submitMerge(server, user.token, proof)).toMatchObject({
    errorCode: 'METHOD_NOT_CONFIGURED',
    error: expect.stringContaining('ACCOUNT_MERGE=on'),
  })
  expect(await offerLink(server, user.token, proof)).toMatchObject(NO_OFFER)
})

test("the ended account's refresh cookie opens nothing", async () => {
  const server = await startServer({ settings: { ...ON, SESSION_COOKIE: 'on' } })
  const [mine, theirs, wallet] = [cookieClient(server.url), cookieClient(server.url), newWallet()]
  await signIn(mine)
  await signIn(theirs, wallet)
  expect(await mergeWallet(mine, undefined, wallet)).toMatchObject({ success: true, token: null })
  expect((await mine.me()).authMethods).toHaveLength(2)
  expect(await theirs.check()).toMatchObject({ valid: false, refreshable: false })
})

test('a contract wallet merges only from a chain that it is proven on, and keeps only that one', async () => {
  const [base, optimism] = await Promise.all([8453, 10].map((id) => startAnvil(id)))
  cleanUpLater(() => Promise.all([base.stop(), optimism.stop()]))
  const rpcs = { WEB3_RPC_8453: base.url, WEB3_RPC_10: optimism.url, WEB3_RPC_TIMEOUT_MS: '30000' }
  const server = await startServer({ settings: { ...ON, ...rpcs } })
  const owner = newWallet()
  const [safe, twin] = await Promise.all(
    [base, optimism].map(async (chain) => {
      const planned = await (await installSafe(chain))([owner])
      await planned.deploy()
      return { address: planned.address, signMessage: ({ message }) => planned.sign(message) }
    }),
  )
  const [onBase, onOptimism] = [{ chainId: 8453 }, { chainId: 10 }]
  const other = await signIn(server, safe, onBase)
  const user = await newUser(server)

  const elsewhere = await linkProof(server, user.token, twin, onOptimism)
  for (const send of [offerLink, submitMerge])
    expect(await send(server, user.token, elsewhere)).toMatchObject({
      ...NO_OFFER,
      error: expect.stringMatching(/another network/),
    })

  expect((await linkWallet(server, other.token, twin, onOptimism)).success).toBe(true)
  expect((await mergeWallet(server, user.token, safe, onBase)).success).toBe(true)
  expect(await submit(server, await signedMessage(server, twin, onOptimism))).toMatchObject({
    errorCode: 'WALLET_CHAIN_MISMATCH',
    chains: ['eip155:8453'],
  })
  expect(decodeJwt((await signIn(server, safe, onBase)).token).userId).toBe(user.id)
})
