import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { ADMIN_KEY, adminAt, storeUsers } from '../support/admin.js'
import { runCli, runJson } from '../support/cli.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { databases, newDatabase, startServer, tempDirectory } from '../support/server.js'
import { freePort, waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'
import { readDeliveries } from '../support/webhooks.js'

const DONE = { success: true }

describe.each(databases)('removing a method and ending a session, on %s', (database) => {
  async function start(settings = {}, roles?: object) {
    const [mailer, directory] = [createOutbox(), tempDirectory()]
    if (roles) writeFileSync(join(directory, 'roles.json'), JSON.stringify(roles))
    const env = { ...newDatabase(database), ...(roles && { ROLES_FILE: 'roles.json' }), ...settings }
    const server = await startServer({
      mailer,
      directory,
      onEvent() {},
      settings: { ...env, ADMIN_API_KEY: ADMIN_KEY, SESSION_COOKIE: 'on' },
    })
    const admin = adminAt(server.url)
    return {
      server,
      mailer,
      admin,
      remove: (id: string, force = false, by = admin) =>
        by.call(
          'mutation($id: ID!, $force: Boolean) { removeMethod(id: $id, force: $force) { success errorCode } }',
          { id, force },
        ),
      methodsOf: async (id: number) =>
        (await admin.call(`{ user(id: ${id}) { authMethods { id } } }`)).authMethods.map(({ id }) => id),
      store: (users) => server.db((db) => storeUsers(db, users)),
      users: (...args: string[]) => runJson(['users', ...args], { env, directory }),
      printed: async (...args: string[]) => (await runCli(['users', ...args], { env, directory })).stdout,
      isValid: async ({ token }) => (await server.validate(token)).valid,
      changes: () => server.logs.filter(({ event }) => event === 'admin_change'),
      unlinks: async () => (await server.db(readDeliveries)).filter(({ type }) => type === 'method.unlinked'),
    }
  }
  const walletOf = ({ address }) => ['WEB3_WALLET', address.toLowerCase()]

  test("a stolen wallet's sessions and tokens end, and the owner's cookie session goes on", async () => {
    const { server, mailer, remove, methodsOf, isValid, changes, unlinks } = await start()
    const stolen = newWallet()
    const thief = await signIn(server, stolen)
    await linkEmail(server, mailer, thief.token, 'ada@example.com')
    await server.db((db) => db.deleteFrom('counters').execute())
    const owner = cookieClient(server.url)
    await signInByEmail(owner, mailer, 'ada@example.com')
    const bystander = await signIn(server)
    const [walletId, emailId] = await methodsOf(1)

    expect(await remove(walletId)).toMatchObject(DONE)
    expect(await Promise.all([thief, { token: owner.token() }, bystander].map(isValid))).toEqual([
      false,
      false,
      true,
    ])
    expect(await owner.refresh()).toMatchObject(DONE)
    expect(await owner.me()).toMatchObject({ id: 1, web3Wallet: null, authMethods: [{ id: emailId }] })
    expect(decodeJwt((await signIn(server, stolen)).token).userId).toBe(3)
    expect(await unlinks()).toMatchObject([{ user_id: 1, identifier: stolen.address.toLowerCase() }])
    expect(changes()).toMatchObject([
      {
        operation: 'removeMethod',
        by: 'api key',
        userId: 1,
        methodId: walletId,
        sessionsEnded: 1,
        forced: false,
      },
    ])
    expect(await remove(walletId)).toMatchObject({ errorCode: 'NOT_FOUND' })
    expect(await remove('a\0')).toMatchObject({ errorCode: 'INVALID_INPUT' })
  })

  test('the last way in goes only by force, also in a race; one on hold or turned off is no way in', async () => {
    const { server, remove, methodsOf, store, changes, unlinks } = await start()
    await store([
      { methods: [walletOf(newWallet()), ['GITHUB', '1'], ['EMAIL', 'held@example.com']] },
      { methods: [walletOf(newWallet()), walletOf(newWallet())] },
    ])
    const [wallet, github, held] = await methodsOf(1)
    await server.db((db) => db.updateTable('user_auth').set({ held_at: 1 }).where('id', '=', held).execute())
    expect(await remove(wallet)).toMatchObject({ errorCode: 'LAST_AUTH_METHOD' })
    expect(await remove(wallet, true)).toMatchObject(DONE)
    expect(await remove(held)).toMatchObject(DONE)
    expect(await methodsOf(1)).toEqual([github])
    expect(await unlinks()).toHaveLength(1)
    expect(changes().map(({ forced }) => forced)).toEqual([true, false])

    const both = await Promise.all((await methodsOf(2)).map((id) => remove(id)))
    expect(both.map(({ errorCode }) => errorCode).sort()).toEqual(['LAST_AUTH_METHOD', null])
  })

  test('only force shuts a member out, lets a refused user in, or acts while a chain cannot be read', async () => {
    const [member, banned] = [newWallet(), newWallet()]
    const { remove, methodsOf, store, users } = await start(
      { REQUIRED_ROLE: 'member', REFUSED_ROLE: 'banned', WEB3_RPC_1: `http://127.0.0.1:${await freePort()}` },
      {
        member: [{ members: [member.address, 'b@example.com'] }, { erc721: newWallet().address, chain: 1 }],
        banned: [{ members: [banned.address] }],
      },
    )
    await store([
      { methods: [walletOf(member), ['EMAIL', 'a@example.com']] },
      { methods: [walletOf(banned), ['EMAIL', 'b@example.com']] },
      { methods: [walletOf(newWallet()), ['EMAIL', 'c@example.com']] },
    ])
    for (const [index, errorCode] of ['LAST_AUTH_METHOD', 'SIGN_IN_REFUSED', 'RPC_UNAVAILABLE'].entries()) {
      const [id] = await methodsOf(index + 1)
      expect(await remove(id)).toMatchObject({ errorCode })
      if (index === 0)
        expect((await users('remove-method', id)).error).toEqual({
          code: 'CONFLICT',
          message: expect.stringMatching(/REQUIRED_ROLE.*--force/),
        })
      expect(await remove(id, true)).toMatchObject(DONE)
    }
  })

  test('admins can end a session or remove a method of their own', async () => {
    const boss = newWallet()
    const { server, remove, methodsOf, isValid, changes } = await start(
      { ADMIN_ROLE: 'admin' },
      { admin: [{ members: [boss.address] }] },
    )
    const [first, second] = [await signIn(server, boss), await signIn(server, boss)]
    const sessionId = decodeJwt(first.token).sid
    expect(await adminAt(server.url, first.token).change('endSession', sessionId)).toMatchObject(DONE)
    expect([await isValid(first), await isValid(second)]).toEqual([false, true])
    expect(changes()).toMatchObject([{ operation: 'endSession', by: 1, userId: 1, sessionId }])

    const self = adminAt(server.url, second.token)
    expect(await self.change('endSession', sessionId)).toMatchObject({ errorCode: 'NOT_FOUND' })
    await linkWallet(server, second.token, newWallet())
    expect(await remove((await methodsOf(1))[0], false, self)).toMatchObject(DONE)
    expect(await self.verdict()).toEqual([401, 'UNAUTHORIZED'])
  })

  test("the commands do the same, and are in the server's log", async () => {
    const { server, methodsOf, users, printed, isValid, changes, unlinks } = await start()
    const wallet = newWallet()
    const [first, second] = [await signIn(server, wallet), await signIn(server, wallet)]
    const [sessionId, [methodId]] = [decodeJwt(first.token).sid, await methodsOf(1)]
    expect((await users('end-session', sessionId)).data).toEqual({ id: 1, sessionId })
    expect([await isValid(first), await isValid(second)]).toEqual([false, true])

    expect((await users('remove-method', wallet.address)).error).toMatchObject({ code: 'CONFLICT' })
    expect((await users('remove-method', wallet.address, '--force')).data).toEqual({
      id: 1,
      methodId,
      type: 'WEB3_WALLET',
      sessionsEnded: 1,
    })
    expect(await printed('show', '1')).toContain('No methods.')
    for (const command of ['remove-method', 'end-session']) {
      expect((await users(command, '1')).error).toEqual({
        code: 'NOT_FOUND',
        message: expect.stringContaining('`users show` lists'),
      })
    }
    expect(await unlinks()).toHaveLength(1)
    await waitFor(async () => !(await isValid(second)) && (await signIn(server)) && changes().length === 2)
    expect(changes()).toMatchObject([
      { operation: 'users end-session', by: 'command line', userId: 1, sessionId },
      { operation: 'users remove-method', userId: 1, methodId, forced: true },
    ])
  })
})
