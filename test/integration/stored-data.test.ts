import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { decodeJwt, decodeProtectedHeader } from 'jose'
import pg from 'pg'
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest'
import { LATEST_VERSION } from '../../src/server/platform/db/migrate.js'
import { storeUsers } from '../support/admin.js'
import { runCli } from '../support/cli.js'
import { cookieClient } from '../support/cookies.js'
import { submitCode } from '../support/email.js'
import { submitPasskey, submitPasskeyLink } from '../support/passkey.js'
import { queryPostgres } from '../support/postgres.js'
import {
  type DatabaseKind,
  databases,
  inDatabase,
  newDatabase,
  startServer,
  tempDirectory,
} from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn, submit } from '../support/wallet.js'
import { startReceiver } from '../support/webhooks.js'

const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url))
const versions = readdirSync(FIXTURES).filter((name) => name.startsWith('storage-v'))

let copies = 0

/** Gives the DATABASE_URL of a copy. */
async function restore(version: string, database: DatabaseKind) {
  if (database === 'sqlite') {
    const file = join(tempDirectory(), 'restored.db')
    copyFileSync(join(FIXTURES, version, 'sqlite.db'), file)
    return `sqlite:${file}`
  }
  const name = `${version.replace('-', '_')}_${++copies}`
  await queryPostgres(inject('postgresUrl'), `create database ${name}`)
  const url = new URL(name, inject('postgresUrl')).href
  await queryPostgres(url, readFileSync(join(FIXTURES, version, 'postgres.sql'), 'utf8'))
  return url
}

test('every storage version has a fixture', () => {
  expect(versions).toHaveLength(LATEST_VERSION)
})

const readFixture = (version: string, database: DatabaseKind) =>
  JSON.parse(readFileSync(join(FIXTURES, version, `${database}.json`), 'utf8'))

describe.each(versions)('%s', (version) => {
  test.each(databases)('opens whole on %s', async (database) => {
    const fixture = readFixture(version, database)
    const settings = { ...fixture.settings, DATABASE_URL: await restore(version, database) }
    const server = await startServer({ settings, clock: () => fixture.now })

    await expectAccountsAndSessions(server, fixture)

    const userId = fixture.signedIn[0].me.id
    expect(decodeJwt((await submit(server, fixture.openMessage)).token).userId).toBe(userId)
    expect(decodeJwt((await submitCode(server, fixture.openCode)).token).userId).toBe(userId)
    expect((await submit(server, fixture.disabledMessage)).errorCode).toBe('ACCOUNT_DISABLED')
  })

  test.each(databases)('has an export that imports whole into %s', async (database) => {
    const fixture = readFixture(version, 'sqlite')
    const env = { ...fixture.settings, ...newDatabase(database) }
    expect(
      (await runCli(['users', 'import', join(FIXTURES, 'exports', `${version}.jsonl`)], { env })).status,
    ).toBe(0)
    await expectAccountsAndSessions(await startServer({ settings: env, clock: () => fixture.now }), fixture)
  })
})

// These came with version 3.
describe.each(versions.filter((version) => readFixture(version, 'sqlite').imported))('%s', (version) => {
  test.each(databases)(
    'has an imported user who can sign in, and an event that is still delivered, on %s',
    async (database) => {
      const fixture = readFixture(version, database)
      const receiver = await startReceiver()
      const settings = {
        ...fixture.settings,
        ...receiver.settings,
        DATABASE_URL: await restore(version, database),
      }
      // The receiver refuses a signature from another time, so the clock runs on from the fixture's.
      vi.useFakeTimers({ toFake: ['Date'], now: fixture.now, shouldAdvanceTime: true })
      onTestFinished(() => void vi.useRealTimers())
      const server = await startServer({ settings })

      expect(await receiver.received(1)).toMatchObject([fixture.pendingEvent])
      const { token } = await submit(server, fixture.imported.openMessage)
      expect(decodeJwt(token)).toMatchObject(fixture.imported.claims)
    },
  )
})

// These came with version 4.
describe.each(versions.filter((version) => readFixture(version, 'sqlite').claimed))('%s', (version) => {
  test.each(databases)(
    "has a method on hold, a claimed wallet and a command's log line, on %s",
    async (database) => {
      const { settings, now, heldMessage, claimed, pendingCommand } = readFixture(version, database)
      const DATABASE_URL = await restore(version, database)
      const server = await startServer({ settings: { ...settings, DATABASE_URL }, clock: () => now })
      expect((await submit(server, heldMessage)).errorCode).toBe('SIGN_IN_REFUSED')
      expect((await server.me(claimed.token)).authMethods).toHaveLength(2)
      expect((await server.me((await submit(server, claimed.keyMessage)).token)).authMethods).toHaveLength(1)
      expect(await waitFor(() => server.logs.find(({ event }) => event === 'admin_change'))).toMatchObject(
        pendingCommand,
      )
    },
  )
})

// These came with version 5.
describe.each(versions.filter((version) => readFixture(version, 'sqlite').passkey))('%s', (version) => {
  test.each(databases)('has a passkey with its counter, and open challenges, on %s', async (database) => {
    const { settings, now, passkey } = readFixture(version, database)
    const DATABASE_URL = await restore(version, database)
    const server = await startServer({ settings: { ...settings, DATABASE_URL }, clock: () => now })
    expect((await submitPasskey(server, passkey.countedAnswer)).error).toContain('counter')
    expect(decodeJwt((await submitPasskey(server, passkey.openAnswer)).token).userId).toBe(passkey.userId)
    expect((await submitPasskeyLink(server, passkey.openRegistration, passkey)).success).toBe(true)
  })
})

test.each(databases)(
  'version 4 finds the wallets that a contract has claimed, and no imported one, on %s',
  async (database) => {
    const env = { DATABASE_URL: await restore('storage-v3', database) }
    // User 2 signed in by a contract, and user 4 was imported. These two were imported too, without ids.
    const imported = (id: number) => [
      ['WEB3_WALLET', `0x${id}`],
      ['EMAIL', `${id}@example.com`],
    ]
    await inDatabase(env, async (db) => {
      await storeUsers(
        db,
        [8, 9].map((id) => ({ id, methods: imported(id) })),
      )
      await db.updateTable('user_auth').set({ has_key: 0, created_at: 1 }).where('user_id', '>=', 8).execute()
      const wallets = await db
        .selectFrom('user_auth')
        .select('id')
        .where('identifier', 'in', ['0x8', '0x9'])
        .orderBy('user_id')
        .execute()
      await db
        .insertInto('wallet_chains')
        .values(wallets.map(({ id }) => ({ auth_id: id, chain_id: 1 })))
        .execute()
      await db
        .updateTable('sessions')
        .set({ user_id: 9, auth_id: wallets[1].id, created_at: 5 })
        .where('user_id', '=', 2)
        .execute()
    })
    expect((await runCli(['migrate'], { env })).status).toBe(0)
    const claimed = await inDatabase(env, (db) =>
      db
        .selectFrom('user_auth')
        .select(['user_id', 'claimed_at'])
        .where('claimed_at', 'is not', null)
        .orderBy('user_id')
        .execute(),
    )
    expect(claimed).toEqual([
      { user_id: 2, claimed_at: 0 },
      { user_id: 9, claimed_at: 5 },
    ])
  },
)

test("a migration gives way to a running replica's transaction, which takes the tables in the other order", async () => {
  const url = await restore('storage-v1', 'postgres')
  const replica = new pg.Client(url)
  await replica.connect()
  await replica.query('begin; lock siwegate.users in row exclusive mode')

  const migrating = runCli(['migrate'], { env: { DATABASE_URL: url } })
  const waiting = "select 1 from pg_locks where relation = 'siwegate.users'::regclass and not granted"
  await waitFor(async () => (await replica.query(waiting)).rowCount > 0)
  await replica.query('lock siwegate.sessions in row exclusive mode; commit')
  await replica.end()
  expect(await migrating).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`1 to ${LATEST_VERSION}`),
  })
})

async function expectAccountsAndSessions(server, fixture) {
  for (const { token, me, sessions } of fixture.signedIn) {
    expect(await server.me(token)).toMatchObject(me)
    expect(await server.sessions(token)).toMatchObject(sessions)
  }
  for (const token of fixture.invalidTokens) expect((await server.validate(token)).valid).toBe(false)

  // The session still knows that a contract opened it, and the account on which chains.
  expect((await server.refresh(fixture.contractToken)).errorCode).toBe('RPC_NOT_CONFIGURED')
  const { authMethods } = await server.call(
    '{ me { authMethods { chains } } }',
    {},
    { token: fixture.contractToken },
  )
  expect(authMethods).toEqual([{ chains: fixture.provenChains }])

  const newcomer = await signIn(server, newWallet(), { domain: 'app.example' })
  expect(decodeJwt(newcomer.token).userId).toBeGreaterThan(fixture.highestUserId)

  // These came with version 2.
  expect(decodeProtectedHeader(newcomer.token).kid).not.toBe(fixture.announcedKey)
  for (const cookie of fixture.refreshCookies ?? []) {
    const answer = await cookieClient(server.url).call(
      'mutation { refreshSession { success } }',
      {},
      { headers: { cookie } },
    )
    expect(answer).toEqual({ success: true })
  }

  // This came with version 3.
  if (fixture.imported)
    expect(decodeJwt((await server.refresh(fixture.imported.token)).token)).toMatchObject(
      fixture.imported.claims,
    )
}
