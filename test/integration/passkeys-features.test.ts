import { randomBytes } from 'node:crypto'
import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { ADMIN_KEY, adminAt, storeUsers } from '../support/admin.js'
import { runCli } from '../support/cli.js'
import { createOutbox, signInByEmail } from '../support/email.js'
import { mergeWallet, newUser, ownerOf, setDisabledAt } from '../support/merge.js'
import {
  linkPasskey,
  newPasskey,
  passkeyChallenge,
  signInWithPasskey,
  WITH_PASSKEYS,
} from '../support/passkey.js'
import { ENCRYPTION_KEY } from '../support/process.js'
import { databases, newDatabase, startServer, type TestServer } from '../support/server.js'
import { rolesOf } from '../support/tokens.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'
import { startReceiver } from '../support/webhooks.js'

describe.each(databases)('passkeys beside the other features, on %s', (kind) => {
  const [boss, mailer] = [newWallet(), createOutbox()]
  let env: Record<string, string>
  let server: TestServer
  let receiver: Awaited<ReturnType<typeof startReceiver>>
  const methodsOf = async (token: string) => (await server.me(token)).authMethods

  async function userWithPasskey(options?: Parameters<typeof newPasskey>[0]) {
    const [user, passkey] = [await newUser(server), newPasskey(options)]
    expect((await linkPasskey(server, user.token, passkey)).success).toBe(true)
    return { ...user, passkey }
  }

  beforeAll(async () => {
    env = { ...newDatabase(kind), SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY }
    receiver = await startReceiver()
    const admin = { ADMIN_API_KEY: ADMIN_KEY, ADMIN_ROLE: 'team' }
    server = await startServer({
      settings: { ...env, ...WITH_PASSKEYS, ...receiver.settings, ...admin, ACCOUNT_MERGE: 'on' },
      roles: { team: [{ members: [boss.address] }] },
      mailer,
    })
  })

  test('removing one ends its sessions, and a webhook is told of both changes but not of its key', async () => {
    const { id, token, passkey } = await userWithPasskey()
    const opened = await signInWithPasskey(server, passkey)
    const [, method] = await methodsOf(token)
    expect((await server.unlink(token, method.id)).success).toBe(true)
    expect((await server.validate(opened.token)).valid).toBe(false)
    expect((await signInWithPasskey(server, passkey)).errorCode).toBe('NOT_FOUND')

    const told = () => receiver.events.filter(({ data }) => data.userId === id).slice(1)
    await waitFor(() => told().length === 2)
    const data = { userId: id, method: { id: method.id, type: 'PASSKEY', identifier: passkey.id } }
    expect(told().map(({ type, data }) => [type, data])).toEqual([
      ['method.linked', data],
      ['method.unlinked', data],
    ])
  })

  test('it can be the last way in, but not while passkeys are off', async () => {
    const { token, passkey } = await userWithPasskey()
    const [wallet, method] = await methodsOf(token)
    const off = await startServer({ settings: { ...env, PORT: String(server.port) } })
    expect((await off.unlink(token, wallet.id)).errorCode).toBe('LAST_AUTH_METHOD')
    await off.stop()
    await server.unlink(token, wallet.id)
    const alone = await signInWithPasskey(server, passkey)
    expect(alone).toMatchObject({ success: true, web3Wallet: null })
    expect((await server.unlink(alone.token, method.id)).errorCode).toBe('LAST_AUTH_METHOD')
  })

  test('a disabled account stays shut, and a deleted one takes its passkeys with it', async () => {
    const [disabled, deleted] = [await userWithPasskey(), await userWithPasskey()]
    await setDisabledAt(server, disabled.id, Date.now())
    expect((await signInWithPasskey(server, disabled.passkey)).errorCode).toBe('ACCOUNT_DISABLED')
    await server.deleteAccount((await signInWithPasskey(server, deleted.passkey)).token)
    expect((await signInWithPasskey(server, deleted.passkey)).errorCode).toBe('NOT_FOUND')
    expect(await ownerOf(server, deleted.passkey.id)).toBeUndefined()
  })

  test('a merge keeps the passkeys of the account that goes on, and ends no account that has one', async () => {
    const [kept, guarded, bare] = [await userWithPasskey(), await userWithPasskey(), await newUser(server)]
    expect((await mergeWallet(server, kept.token, guarded.wallet)).errorCode).toBe('IDENTITY_IN_USE')
    expect((await mergeWallet(server, kept.token, bare.wallet)).success).toBe(true)
    for (const { id, passkey } of [kept, guarded])
      expect(decodeJwt((await signInWithPasskey(server, passkey)).token).userId).toBe(id)
  })

  test.each([null, 1])("writing another's id takes nothing from them, with held_at %s", async (held_at) => {
    const [owner, thief] = [await userWithPasskey(), await newUser(server)]
    await server.unlink(owner.token, (await methodsOf(owner.token))[0].id)
    await server.db((db) =>
      db.updateTable('user_auth').set({ held_at }).where('user_id', '=', owner.id).execute(),
    )
    const copy = newPasskey({ rawId: Buffer.from(owner.passkey.id, 'base64url') })
    expect(await linkPasskey(server, thief.token, copy)).toMatchObject({
      errorCode: 'IDENTITY_IN_USE',
      mergeOffer: null,
    })
    expect(await ownerOf(server, copy.id)).toBe(owner.id)
  })

  test("it has the account's roles, but opens no admin's session", async () => {
    const [{ token }, passkey] = [await signIn(server, boss), newPasskey()]
    await linkPasskey(server, token, passkey)
    const opened = await signInWithPasskey(server, passkey)
    expect(await rolesOf(server, opened.token)).toEqual(['team'])
    expect(await adminAt(server.url, opened.token).verdict()).toEqual([403, 'ROLE_REQUIRED'])
  })

  test('admins and the command line see it by its name', async () => {
    const { id } = await userWithPasskey({ aaguid: 'd548826e-79b4-db40-a3d8-11116f7e8349' })
    const { authMethods } = await adminAt(server.url).call(
      `{ user(id: ${id}) { authMethods { type label } } }`,
    )
    expect(authMethods[1]).toEqual({ type: 'PASSKEY', label: 'Bitwarden' })
    expect((await runCli(['users', 'show', String(id)], { env })).stdout).toMatch(/PASSKEY.*Bitwarden/)
  })

  test("a search does not take a passkey's id for the address that it reads like", async () => {
    const address = 'Vote111111111111111111111111111111111111111A'
    const { passkey } = await userWithPasskey({ rawId: Buffer.from(address, 'base64url') })
    expect(passkey.id).toBe(address)
    for (const search of [address, 'Vote']) {
      const query = `{ users(search: "${search}", orPrefix: true) { users { id } } }`
      expect(await adminAt(server.url).call(query)).toEqual({ users: [] })
    }
  })

  test("the gate's 403 page names the account's wallet", async () => {
    const { wallet, passkey } = await userWithPasskey()
    const { token } = await signInWithPasskey(server, passkey)
    const headers = { authorization: `Bearer ${token}`, accept: 'text/html' }
    const page = await (await fetch(`${server.url}/auth/gate/team`, { headers })).text()
    expect(page).toContain(`Signed in as <bdi>${wallet.address.slice(0, 6)}…${wallet.address.slice(-4)}<`)
  })

  test('an account with an email address is called by it, and a full one gets no challenge', async () => {
    const { token } = await signInByEmail(server, mailer, 'ada@example.com')
    expect((await passkeyChallenge(server, 'LINK', { token })).user.name).toBe('ada@example.com')
    await server.db(async (db) => {
      const [spare] = await storeUsers(db, [
        { methods: Array.from({ length: 99 }, (_, n) => ['GITHUB', `${n}`]) },
      ])
      await db
        .updateTable('user_auth')
        .set({ user_id: decodeJwt(token).userId })
        .where('user_id', '=', spare)
        .execute()
    })
    expect((await passkeyChallenge(server, 'LINK', { token })).errorCode).toBe('INVALID_INPUT')
  })

  test('an export takes it to the other database, with its counter, and is refused without its key', async () => {
    const { id, passkey } = await userWithPasskey({ rawId: randomBytes(1023) })
    await signInWithPasskey(server, passkey, { counter: 7 })
    const { stdout } = await runCli(['users', 'export', '--accounts-only'], { env })
    const target = newDatabase(kind === 'sqlite' ? 'postgres' : 'sqlite')
    const load = (input: string) => runCli(['users', 'import', '-'], { env: target, input })
    expect(await load(stdout.replaceAll('publicKey', 'key'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no public key'),
    })
    expect((await load(stdout)).status).toBe(0)

    const moved = await startServer({ settings: { ...target, ...WITH_PASSKEYS } })
    expect((await signInWithPasskey(moved, passkey, { counter: 7 })).errorCode).toBe('INVALID_SIGNATURE')
    expect(decodeJwt((await signInWithPasskey(moved, passkey, { counter: 8 })).token).userId).toBe(id)
  })
})
