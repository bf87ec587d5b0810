import { sql } from 'kysely'
import { describe, expect, test } from 'vitest'
import { ADMIN_KEY, adminAt, storeUsers } from '../support/admin.js'
import { createOutbox, linkEmail } from '../support/email.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'
import { answered, startReceiver, status } from '../support/webhooks.js'

const DAY_MS = 86_400_000
const range = (count: number) => Array.from({ length: count }, (_, index) => index)

describe.each(databases)('the admin API on %s', (database) => {
  async function start(options = {}) {
    const server = await startServer({ database, settings: { ADMIN_API_KEY: ADMIN_KEY }, ...options })
    const admin = adminAt(server.url)
    const page = (variables: object) =>
      admin.call(
        `query($search: String, $after: String, $first: Int, $newestFirst: Boolean, $onlyDisabled: Boolean, $orPrefix: Boolean) {
          users(search: $search, after: $after, first: $first, newestFirst: $newestFirst, onlyDisabled: $onlyDisabled, orPrefix: $orPrefix) {
            users { id } next truncated
          }
        }`,
        variables,
      )
    const ids = async (variables: object) => (await page(variables)).users.map(({ id }) => id)
    const store = (users) => server.db((db) => storeUsers(db, users))
    return { server, admin, page, ids, store }
  }

  test('a search finds a user by id, wallet, email, provider id or external id, and nobody else', async () => {
    const { page, ids, store } = await start()
    const { address } = newWallet()
    await store([
      { methods: [['WEB3_WALLET', address.toLowerCase()]], externalId: '2' },
      { methods: [['EMAIL', 'ada@xn--bcher-kva.example']], externalId: 'did:privy:AbC' },
      { methods: [['GITHUB', '2']], externalId: "x' or 1=1 --" },
      { methods: [['GOOGLE', '108234567890123456789']], externalId: '<b>🦊</b>' },
    ])
    const expected = {
      '4': [4],
      '2': [1, 2, 3],
      [` ${address}\n`]: [1],
      [address.toUpperCase()]: [1],
      'Ada@Bücher.example': [2],
      'did:privy:AbC': [2],
      "x' or 1=1 --": [3],
      '108234567890123456789': [4],
      '<b>🦊</b>': [4],
      '  ': [1, 2, 3, 4],
      'did:privy:abc': [],
      'did:privy': [],
      '%': [],
      '99': [],
      '2147483648': [],
    }
    for (const [search, found] of Object.entries(expected))
      expect([search, await ids({ search })]).toEqual([search, found])
    for (const search of ['a\0b', '\ud800', 'x'.repeat(1001)])
      expect(await page({ search })).toMatchObject({ errorCode: 'INVALID_INPUT' })
  })

  test('with orPrefix, beginnings count where nothing matches in full', async () => {
    const { page, ids, store } = await start()
    await store([
      { externalId: 'Old-1', methods: [['EMAIL', 'ada@example.com']] },
      { externalId: 'Old-10', methods: [['EMAIL', 'adam🦊@example.com']] },
      { externalId: '12345', methods: [['EMAIL', 'bob@example.com']] },
    ])
    const expected = {
      ADA: [1, 2],
      adam: [2],
      'Old-': [1, 2],
      'Old-1': [1],
      ad: [],
      '123': [],
      a_a: [],
      'ad%': [],
    }
    for (const [search, found] of Object.entries(expected))
      expect([search, await ids({ search, orPrefix: true })]).toEqual([search, found])

    await store(range(1001).map((index) => ({ externalId: `many-${index}` })))
    expect(await page({ search: 'many-', orPrefix: true })).toMatchObject({ truncated: true })
    expect(await page({ search: 'ada', orPrefix: true })).toMatchObject({ truncated: false })
  })

  test('a shortened address finds the wallets that begin and end so', async () => {
    const { server, page, ids, store } = await start()
    const solana = '5LQ2ZL14HbFaUTYj4UsxgXTMFzSUVjpX3nZ8Kjh29qM'
    await store([
      { methods: [['WEB3_WALLET', `0x98a3${'0'.repeat(32)}1e24`]] },
      { methods: [['WEB3_WALLET', `0x98b3${'0'.repeat(32)}1e24`]] },
      { methods: [['WEB3_WALLET', `0x98a3${'0'.repeat(28)}1e240000`]] },
      { methods: [['SOLANA_WALLET', solana]] },
      { methods: [['EMAIL', '0x98a3@example.1e24']] },
      { externalId: '0x98a3..1e24' },
    ])
    const expected = {
      '0x98a3…1e24': [1],
      ' 0X98A3...1E24 ': [1],
      '0x98…1e24': [1, 2],
      '5LQ2…29qM': [4],
      '5LQ2…29qm': [],
      '0x…1e24': [],
      '0x98a3..1e24': [6],
    }
    for (const [search, found] of Object.entries(expected))
      expect([search, await ids({ search })]).toEqual([search, found])

    const search = '0x98…1e24'
    expect(await page({ search })).toMatchObject({ truncated: false })
    const { DATABASE_SCHEMA } = server.settings
    const table = DATABASE_SCHEMA ? sql.id(DATABASE_SCHEMA, 'user_auth') : sql.id('user_auth')
    await server.db((db) =>
      sql`insert into ${table} (id, user_id, type, identifier, has_key, created_at)
        with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 50000)
        select 'many-' || n, 6, 'WEB3_WALLET', '0x98b0' || n, 1, 0 from numbers`.execute(db),
    )
    expect(await page({ search })).toMatchObject({ users: [{ id: 1 }], truncated: true })
  })

  test('pages give everyone once, either way round, while users come and go', async () => {
    const { admin, page, ids, store } = await start()
    const all = await store(range(120).map((index) => ({ disabled: index % 50 === 0 })))
    async function walk(variables: object) {
      const seen = []
      for (let after: string | null | undefined; after !== null; ) {
        const { users, next } = await page({ ...variables, after })
        seen.push(...users.map(({ id }) => id))
        after = next
      }
      return seen
    }
    expect(await ids({})).toEqual(all.slice(0, 50))
    expect(await walk({ first: 40 })).toEqual(all)
    expect(await walk({ newestFirst: true })).toEqual(all.toReversed())
    expect(await walk({ onlyDisabled: true, newestFirst: true, first: 1 })).toEqual([101, 51, 1])

    const { next } = await page({ first: 2, newestFirst: true })
    await admin.change('deleteUser', 119)
    await store([{}])
    expect(await ids({ first: 2, newestFirst: true, after: next })).toEqual([118, 117])
    for (const bad of [
      { first: 0 },
      { first: 501 },
      { after: 'x' },
      { after: '-1' },
      { after: '9'.repeat(12) },
    ])
      expect(await page(bad)).toMatchObject({
        errorCode: 'INVALID_INPUT',
        error: expect.stringMatching(/^(first|after) must/),
      })
  })

  test("a user's methods and sessions are shown as they were written", async () => {
    const outbox = createOutbox()
    const { server, admin } = await start({ mailer: outbox })
    const [wallet, userAgent] = [newWallet(), '<script>alert("x")</script>']
    const { token } = await signIn(server, wallet, { headers: { 'user-agent': userAgent } })
    await linkEmail(server, outbox, token, 'ada@example.com')
    const own = await server.me(token)

    const fields = `id disabled disabledAt externalId createdAt roles sessionCount sessions { authMethod userAgent }
      authMethods { id type identifier label createdAt }`
    expect(await admin.call(`{ user(id: 1) { ${fields} } }`)).toEqual({
      id: 1,
      disabled: false,
      disabledAt: null,
      externalId: null,
      createdAt: own.createdAt,
      roles: null,
      sessionCount: 1,
      sessions: [{ authMethod: 'WEB3_WALLET', userAgent }],
      authMethods: own.authMethods,
    })
    await server.db((db) => db.updateTable('user_auth').set({ has_key: 0 }).execute())
    expect(await admin.call('{ user(id: 1) { authMethods { chains } } }')).toEqual({
      authMethods: [{ chains: ['eip155:1'] }, { chains: null }],
    })
    for (const id of [2, 0, -1]) expect(await admin.call(`{ user(id: ${id}) { id } }`)).toBeNull()
  })

  test('each change takes effect at once, and on that user alone', async () => {
    const { server, admin } = await start()
    const wallet = newWallet()
    const isValid = async ({ token }) => (await server.validate(token)).valid
    const done = { success: true, error: null, errorCode: null }
    let session = await signIn(server, wallet)
    const bystander = await signIn(server)

    expect(await admin.change('endSessions', 1)).toEqual(done)
    expect(await isValid(session)).toBe(false)

    session = await signIn(server, wallet)
    expect([await admin.change('disableUser', 1), await admin.change('disableUser', 1)]).toEqual([done, done])
    expect(await admin.call('{ user(id: 1) { disabled } }')).toEqual({ disabled: true })
    expect(await signIn(server, wallet)).toMatchObject({ errorCode: 'ACCOUNT_DISABLED' })
    expect(await admin.change('enableUser', 1)).toEqual(done)
    expect(await isValid(session)).toBe(false)

    session = await signIn(server, wallet)
    expect(await admin.change('deleteUser', 1)).toEqual(done)
    expect([await isValid(session), await isValid(bystander)]).toEqual([false, true])
    expect(await server.validate((await signIn(server, wallet)).token)).toMatchObject({ userId: 3 })
    for (const name of ['endSessions', 'disableUser', 'enableUser', 'deleteUser'])
      expect(await admin.change(name, 1)).toEqual({
        success: false,
        errorCode: 'NOT_FOUND',
        error: 'No user has the id 1.',
      })
  })

  test("an admin's changes are sent as webhooks, which are listed and can be retried", async () => {
    const receiver = await startReceiver()
    const { server, admin } = await start({ settings: { ADMIN_API_KEY: ADMIN_KEY, ...receiver.settings } })
    const list = (args: string) =>
      admin.call(
        `{ deliveries(${args}) { deliveries { id eventId type userId listener state lastResult body } next } }`,
      )
    await signIn(server)
    await answered(server, 1)
    receiver.answer = status(503, { 'retry-after': '600' })
    await admin.change('deleteUser', 1)
    await answered(server, 2)

    const first = await list('first: 1')
    const postponed = {
      type: 'user.deleted',
      userId: 1,
      listener: 'WEBHOOK',
      state: 'PENDING',
      lastResult: 'HTTP 503',
    }
    expect(first.deliveries).toMatchObject([
      { ...postponed, eventId: receiver.events[1].id, body: receiver.events[1].body },
    ])
    expect(await list(`after: "${first.next}"`)).toMatchObject({
      deliveries: [{ type: 'user.created', body: receiver.events[0].body.replace(/"0x\w+"/, 'null') }],
      next: null,
    })
    expect((await list('state: PENDING')).deliveries).toEqual(first.deliveries)

    receiver.answer = status(204)
    const [{ id }] = first.deliveries
    expect(await admin.change('retryDelivery', id)).toMatchObject({ success: true })
    await expect
      .poll(async () => (await list('state: DELIVERED')).deliveries, { timeout: 20_000 })
      .toHaveLength(2)
    expect(server.logs).toContainEqual(
      expect.objectContaining({ operation: 'retryDelivery', deliveryId: Number(id) }),
    )
    expect(await admin.change('retryDelivery', '9'.repeat(15))).toMatchObject({ errorCode: 'NOT_FOUND' })
    expect(await admin.change('retryDelivery', 'x')).toMatchObject({ errorCode: 'INVALID_INPUT' })
  })

  test('totals count across slices, gaps in the ids and sessions that expire together', async () => {
    const { server, admin, store } = await start()
    const totals = () => admin.call('{ totals { users disabledUsers sessions } }')
    expect(await totals()).toEqual({ users: 0, disabledUsers: 0, sessions: 0 })

    await signIn(server)
    await store(
      [4999, 5000, 5001, 10_000, 900_000_000, 2 ** 31 - 1].map((id) => ({ id, disabled: id % 2 === 1 })),
    )
    await server.db(async (db) => {
      const [row] = await db.selectFrom('sessions').selectAll().execute()
      // A thousand have expired, and 11,000 have not.
      for (const batch of range(12)) {
        const token_expires_at = batch === 0 ? 1 : row.token_expires_at + Math.floor(batch / 2)
        const copies = range(1000).map((index) => ({
          ...row,
          id: `copy-${batch}-${index}`,
          token_expires_at,
        }))
        await db.insertInto('sessions').values(copies).execute()
      }
    })
    expect(await totals()).toEqual({ users: 7, disabledUsers: 3, sessions: 11_001 })
  })

  test('new users are counted by UTC day and oldest method, in whatever order they were stored', async () => {
    const today = Math.floor(Date.now() / DAY_MS) * DAY_MS
    const clock = movableClock()
    clock.advance((today + DAY_MS / 2 - Date.now()) / 1000)
    const { admin, store } = await start({ clock })
    const date = (daysAgo: number) => new Date(today - daysAgo * DAY_MS).toISOString().slice(0, 10)
    const newUsers = (days: number) =>
      admin.call(`{ newUsers(days: ${days}) { date total methods { type count } } }`)
    await store([
      {
        id: 1,
        createdAt: today,
        methods: [
          ['WEB3_WALLET', '0x1'],
          ['EMAIL', 'a@example.com'],
        ],
      },
      { id: 2, createdAt: today - 1, methods: [['EMAIL', 'b@example.com']] },
      { id: 3, createdAt: today - 90 * DAY_MS, methods: [['EMAIL', 'c@example.com']] },
      { id: 4, createdAt: today + 5 * DAY_MS, methods: [['EMAIL', 'd@example.com']] },
      { id: 2000, createdAt: today + 1, methods: [['WEB3_WALLET', '0x2']] },
      { id: 70_000, createdAt: today + 2 },
      { id: 70_001, createdAt: today - 89 * DAY_MS, methods: [['GITHUB', '1']] },
    ])
    expect(await newUsers(3)).toEqual([
      { date: date(2), total: 0, methods: [] },
      { date: date(1), total: 1, methods: [{ type: 'EMAIL', count: 1 }] },
      { date: date(0), total: 3, methods: [{ type: 'WEB3_WALLET', count: 2 }] },
    ])
    expect((await newUsers(90))[0]).toEqual({
      date: date(89),
      total: 1,
      methods: [{ type: 'GITHUB', count: 1 }],
    })

    // As many as before in that slice, but not the same.
    await admin.change('deleteUser', 1)
    await store([{ id: 5, createdAt: today, methods: [['X', '1']] }])
    expect((await newUsers(1))[0].methods).toEqual([
      { type: 'WEB3_WALLET', count: 1 },
      { type: 'X', count: 1 },
    ])
    for (const days of [0, 91]) expect(await newUsers(days)).toMatchObject({ errorCode: 'INVALID_INPUT' })
  })
})
