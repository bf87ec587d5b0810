import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { ADMIN_KEY, adminAt } from '../support/admin.js'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { runCli } from '../support/cli.js'
import { installDelegate } from '../support/contracts.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { importCsv } from '../support/import.js'
import { mergeWallet } from '../support/merge.js'
import { linkPasskey, newPasskey, signInWithPasskey, WITH_PASSKEYS } from '../support/passkey.js'
import { databases, newDatabase, startServer, type TestServer } from '../support/server.js'
import { rolesOf } from '../support/tokens.js'
import { waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const onBase = { chainId: 8453 }
const anvil = await startAnvil(onBase.chainId)
cleanUpLater(anvil.stop)
const delegate = await installDelegate(anvil)
const userOf = ({ token }) => decodeJwt(token).userId
const refused = (words) => ({ errorCode: 'SIGN_IN_REFUSED', error: expect.stringContaining(words) })

describe.each(databases)('a wallet that its delegate signed in first, on %s', (kind) => {
  const [mailer, events] = [createOutbox(), []]
  const listed = Array.from({ length: 12 }, newWallet)
  let env: Record<string, string>
  let server: TestServer
  const isValid = async ({ token }) => (await server.validate(token)).valid
  const methodsOf = async ({ token }) =>
    (await server.me(token)).authMethods.map(({ identifier }) => identifier)

  /** A listed key, and another signer whom its delegate on Base accepts. */
  async function delegated() {
    const key = listed.pop()
    return { key, address: key.address.toLowerCase(), other: await delegate(key) }
  }

  beforeAll(async () => {
    env = newDatabase(kind)
    const rpc = { WEB3_RPC_8453: anvil.url, WEB3_RPC_TIMEOUT_MS: '30000' }
    server = await startServer({
      settings: {
        ...env,
        ...rpc,
        ...WITH_PASSKEYS,
        ACCOUNT_MERGE: 'on',
        ADMIN_API_KEY: ADMIN_KEY,
        ADMIN_ROLE: 'team',
      },
      roles: { team: [{ members: listed.map(({ address }) => address) }] },
      mailer,
      onEvent: (event) => events.push(event),
    })
  })

  test("puts the claimant's passkey on hold", async () => {
    const [key, passkey] = [newWallet(), newPasskey()]
    const claim = await signIn(server, await delegate(key), onBase)
    await linkPasskey(server, claim.token, passkey)
    const opened = await signInWithPasskey(server, passkey)
    await signIn(server, key)
    expect(await isValid(opened)).toBe(false)
    expect(await signInWithPasskey(server, passkey)).toMatchObject(refused('on hold'))
  })

  test.each([1, 8453])('gives the claimant nothing once the key has signed on chain %i', async (chainId) => {
    const [{ key, address, other }, own] = [await delegated(), newWallet()]
    const claim = await signIn(server, other, onBase)
    await linkWallet(server, claim.token, own)
    const byOwn = await signIn(server, own)
    expect(await rolesOf(server, byOwn.token)).toEqual([])

    const owner = await signIn(server, key, { chainId })
    expect(decodeJwt(owner.token)).toMatchObject({ userId: userOf(claim), roles: ['team'] })
    expect(await methodsOf(owner)).toEqual([address])
    expect([await isValid(claim), await isValid(byOwn)]).toEqual([false, false])
    await signIn(server, key, onBase)
    expect(await signIn(server, own)).toMatchObject(refused('on hold'))
    expect(await signIn(server, other, onBase)).toMatchObject(refused('own key'))

    const userId = userOf(owner)
    expect(server.logs).toContainEqual(
      expect.objectContaining({ event: 'wallet_reclaimed', userId, methodsHeld: 1, sessionsEnded: 2 }),
    )
    const told = () => events.filter(({ data }) => data.userId === userId).slice(2)
    await waitFor(() => told().length === 3)
    expect(told().map(({ type, data }) => [type, data.method.identifier])).toEqual([
      ['method.unlinked', address],
      ['method.unlinked', own.address.toLowerCase()],
      ['method.linked', address],
    ])

    // What is on hold is still its own holder's, to take elsewhere.
    const elsewhere = await signIn(server)
    await linkWallet(server, elsewhere.token, own)
    expect(decodeJwt((await signIn(server, own)).token)).toMatchObject({
      userId: userOf(elsewhere),
      roles: [],
    })
  })

  test('leaves an honest owner the account, and each way in once it is added again', async () => {
    const { key, other: passkey } = await delegated()
    const first = await signIn(server, passkey, onBase)
    await linkEmail(server, mailer, first.token, 'ada@example.com')
    const { token } = await signIn(server, key)
    expect(await signInByEmail(server, mailer, 'ada@example.com')).toMatchObject(refused('add this again'))
    expect((await runCli(['users', 'show', 'ada@example.com'], { env })).stdout).toMatch(
      /ada@example.com +on hold/,
    )
    expect(
      await adminAt(server.url).call(`{ user(id: ${userOf(first)}) { authMethods { onHold } } }`),
    ).toEqual({
      authMethods: [{ onHold: null }, { onHold: true }],
    })

    await linkEmail(server, mailer, token, 'ada@example.com')
    await linkWallet(server, token, passkey, onBase)
    expect(userOf(await signInByEmail(server, mailer, 'ada@example.com'))).toBe(userOf(first))
    const byPasskey = await signIn(server, passkey, onBase)
    expect(userOf(byPasskey)).toBe(userOf(first))
    // The list names no chain, so only the key's own signature opens the admin API.
    expect(await adminAt(server.url, byPasskey.token).verdict()).toEqual([403, 'ROLE_REQUIRED'])
    expect(await adminAt(server.url, token).verdict()).toEqual([200, undefined])
  })

  test('holds nothing if the key is linked from a session of the account', async () => {
    const { key, other: passkey } = await delegated()
    const first = await signIn(server, passkey, onBase)
    await linkEmail(server, mailer, first.token, 'bob@example.com')
    await linkWallet(server, first.token, key)
    await signIn(server, key)
    expect(await methodsOf(first)).toHaveLength(2)
    expect(userOf(await signIn(server, passkey, onBase))).toBe(userOf(first))
  })

  test("keeps an imported user's methods, and holds only what came after a delegate", async () => {
    const [plain, claimed, own] = [await delegated(), await delegated(), newWallet()]
    const rows = [`${plain.address},8453,cy@example.com`, `${claimed.address},8453,di@example.com`]
    expect((await importCsv(env, ['wallet,chain,email', ...rows, ''])).status).toBe(0)
    await linkWallet(server, (await signInByEmail(server, mailer, 'cy@example.com')).token, newWallet())
    expect(await methodsOf(await signIn(server, plain.key))).toHaveLength(3)

    await linkWallet(server, (await signIn(server, claimed.other, onBase)).token, own)
    expect((await methodsOf(await signIn(server, claimed.key))).sort()).toEqual([
      claimed.address,
      'di@example.com',
    ])
    expect(await signIn(server, own)).toMatchObject(refused('on hold'))
    expect((await runCli(['users', 'release', own.address], { env })).status).toBe(0)
    expect(await methodsOf(await signIn(server, own))).toEqual([own.address.toLowerCase()])
  })

  test('gives each key of two claimed wallets an account', async () => {
    const [one, two] = [await delegated(), await delegated()]
    const claim = await signIn(server)
    for (const { other } of [one, two]) await linkWallet(server, claim.token, other, onBase)
    const owners = [await signIn(server, one.key), await signIn(server, two.key)]
    expect(await Promise.all(owners.map(methodsOf))).toEqual([[one.address], [two.address]])
    expect(await isValid(claim)).toBe(false)
  })

  test('does not bring its delegate along when the key merges it', async () => {
    const [{ key, other }, owner] = [await delegated(), await signIn(server)]
    await signIn(server, other, onBase)
    expect((await mergeWallet(server, owner.token, key, onBase)).success).toBe(true)
    expect(await signIn(server, other, onBase)).toMatchObject(refused('own key'))
  })

  test("ends the claimant's sign-ins that race with the key's, on another replica", async () => {
    const [{ key, other }, own] = [await delegated(), newWallet()]
    const { PORT: _port, ...settings } = server.settings
    const replica = await startServer({
      directory: server.directory,
      settings: { ...settings, BASE_URL: server.url, ADMIN_ROLE: '' },
    })
    await linkWallet(server, (await signIn(server, other, onBase)).token, own)
    const proofs = await Promise.all(Array.from({ length: 20 }, () => signedMessage(server, own)))
    const byKey = submit(server, await signedMessage(server, key))
    const raced = []
    for (const proof of proofs) raced.push(await submit(replica, proof))
    expect((await byKey).success).toBe(true)
    for (const result of raced) {
      if (result.success) expect(await isValid(result)).toBe(false)
      else expect(result).toMatchObject(refused('on hold'))
    }
  })
})
