import { Webhook } from 'standardwebhooks'
import { describe, expect, test } from 'vitest'
import { readDeliveryPage } from '../../src/server/core/deliveries/list-deliveries.js'
import { createOutbox } from '../../src/server/core/deliveries/outbox.js'
import { retryDelivery } from '../../src/server/core/deliveries/retry-delivery.js'
import { deleteUser } from '../../src/server/core/users/delete-user.js'
import { endUserSessions } from '../../src/server/core/users/end-sessions.js'
import { setDisabled } from '../../src/server/core/users/set-disabled.js'
import type { AccountEvent } from '../../src/server/index.js'
import { loadSettings } from '../../src/server/load-settings.js'
import type { Db } from '../../src/server/platform/db/tables.js'
import { databases, startServer, tempDirectory } from '../support/server.js'
import { freePort, waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signedMessage, signIn, submit } from '../support/wallet.js'
import { answered, newSecret, readDeliveries, skipWaits, startReceiver, status } from '../support/webhooks.js'

const HOUR = 3_600_000
const operator = (db: Db) => ({ db, clock: Date.now, outbox: createOutbox(Date.now) })

describe.each(databases)('on %s', (database) => {
  async function start(settings = {}) {
    const receiver = await startReceiver()
    return {
      receiver,
      server: await startServer({ database, settings: { ...receiver.settings, ...settings } }),
    }
  }

  test('nothing is stored while nobody listens', async () => {
    const server = await startServer({ database })
    const { token } = await signIn(server)
    await linkWallet(server, token, newWallet())
    expect((await server.deleteAccount(token)).success).toBe(true)
    expect(await server.db(readDeliveries)).toEqual([])
  })

  test("an account's life arrives signed and in order, and what changes nothing sends nothing", async () => {
    const { receiver, server } = await start()
    const [first, second] = [newWallet(), newWallet()]
    const { token } = await signIn(server, first)
    await signIn(server, first)
    await linkWallet(server, token, second)
    await linkWallet(server, token, second)
    const { id: userId, authMethods } = await server.me(token)
    const [one, two] = authMethods.map(({ id, type, identifier }: never) => ({ id, type, identifier }))
    await server.unlink(token, two.id)
    expect((await server.unlink(token, one.id)).errorCode).toBe('LAST_AUTH_METHOD')
    await receiver.received(3)
    await server.deleteAccount(token)

    const rows = await answered(server, 4)
    expect(receiver.events.map(({ body }) => JSON.parse(body))).toEqual(
      [
        ['user.created', { userId, method: one }],
        ['method.linked', { userId, method: two }],
        ['method.unlinked', { userId, method: two }],
        ['user.deleted', { userId }],
      ].map(([type, data]) => ({ type, timestamp: expect.stringMatching(/^\d{4}-.*Z$/), data })),
    )
    expect(one.identifier).toBe(first.address.toLowerCase())
    expect(rows.map(({ state }) => state)).toEqual(Array(4).fill('delivered'))
    expect(JSON.stringify(rows)).not.toMatch(/0x[\da-f]{40}/)
  })

  test('sign-ins that share a transaction give one event for each new user', async () => {
    const { receiver, server } = await start()
    const wallets = Array.from({ length: 10 }, newWallet)
    const signed = await Promise.all([...wallets, ...wallets].map((wallet) => signedMessage(server, wallet)))
    await Promise.all(signed.map((proof) => submit(server, proof)))
    await answered(server, 10)
    const stored = await server.db((db) => db.selectFrom('user_auth').selectAll().execute())
    expect(receiver.events.map(({ data }) => data).sort((a, b) => a.userId - b.userId)).toEqual(
      stored
        .sort((a, b) => a.user_id - b.user_id)
        .map(({ user_id, id, type, identifier }) => ({ userId: user_id, method: { id, type, identifier } })),
    )
  })

  test('a merge names both accounts, and the method follows it', async () => {
    const { receiver, server } = await start({ ACCOUNT_MERGE: 'on' })
    const stray = newWallet()
    await signIn(server, stray)
    const { token } = await signIn(server)
    await server.db((db) => db.updateTable('users').set({ external_id: 'old' }).where('id', '=', 1).execute())
    await receiver.received(2)
    await server.call(
      'mutation($message: String!, $signature: String!) { linkWallet(message: $message, signature: $signature, merge: true) { success } }',
      await signedMessage(server, stray, { token, purpose: 'LINK' }),
      { token },
    )
    expect((await answered(server, 4))[0]).toMatchObject({ user_id: 1, identifier: null })
    expect(receiver.events.slice(2)).toMatchObject([
      { type: 'user.merged', data: { userId: 2, fromUserId: 1, fromExternalId: 'old' } },
      { type: 'method.linked', data: { userId: 2, method: { identifier: stray.address.toLowerCase() } } },
    ])
  })

  test('an event is rolled back with its transaction', async () => {
    const { server } = await start()
    const attempt = server.db((db) =>
      db.transaction().execute(async (tx) => {
        await createOutbox(Date.now).write(tx, [{ type: 'user.disabled', userId: 1 }])
        expect(await readDeliveries(tx)).toHaveLength(1)
        throw new Error('changed my mind')
      }),
    )
    await expect(attempt).rejects.toThrow('changed my mind')
    expect(await server.db(readDeliveries)).toEqual([])
  })

  test("a user's events wait for the answer to the one before, and other users' do not", async () => {
    const { receiver, server } = await start()
    let release = () => {}
    receiver.answer = (response) => {
      release = () => response.writeHead(500).end()
      receiver.answer = status(200)
    }
    const { token } = await signIn(server)
    await server.db(async (db) => {
      await db.updateTable('users').set({ external_id: 'did:old:1' }).execute()
      expect(await endUserSessions({ db }, { id: 1 })).toEqual({ id: 1, sessionsEnded: 1 })
      expect((await server.validate(token)).valid).toBe(false)
      for (const disabled of [true, true, false]) await setDisabled(operator(db), { id: 1 }, disabled)
      await deleteUser(operator(db), [], { id: 1 })
      await expect(deleteUser(operator(db), [], { id: 1 })).rejects.toMatchObject({ code: 'NOT_FOUND' })
    })
    await signIn(server)
    await receiver.received(2)
    expect(receiver.events.map(({ data }) => data.userId)).toEqual([1, 2])

    release()
    await waitFor(() => receiver.events.length >= 6)
    const later = receiver.events.slice(2).map(({ type, data }) => ({ type, ...data }))
    expect(later.filter(({ type }) => type !== 'user.created')).toEqual(
      ['user.disabled', 'user.enabled', 'user.deleted'].map((type) => ({
        type,
        userId: 1,
        externalId: 'did:old:1',
      })),
    )
    // The retry, five seconds on, no longer names the deleted user's wallet.
    expect(later.find(({ type }) => type === 'user.created')).toMatchObject({ method: { identifier: null } })
  })

  test('a failing event is tried for three days under one id, then kept for a retry by hand', async () => {
    const { receiver, server } = await start()
    receiver.answer = status(503)
    await signIn(server)
    let waited = 0
    for (let attempts = 1; attempts <= 10; attempts++) {
      const [row] = await answered(server, 1, attempts)
      waited += Number(row?.next_attempt_at) - Number(row?.last_attempt_at)
      await server.db(skipWaits)
    }
    await answered(server, 1, 11)
    expect(waited / HOUR).toBeGreaterThan(67)
    expect(waited / HOUR).toBeLessThan(84)
    expect(new Set(receiver.events.map(({ id, body }) => id + body)).size).toBe(1)
    expect(server.logs.filter(({ level }) => level === 'error')).toMatchObject([
      { attempts: 11, result: 'HTTP 503' },
    ])

    receiver.answer = status(200)
    await server.db(async (db) => {
      expect((await readDeliveryPage(db, { state: 'failed', size: 5 })).deliveries).toMatchObject([
        { id: 1, type: 'user.created', userId: 1, attempts: 11, lastResult: 'HTTP 503', nextAttemptAt: null },
      ])
      await retryDelivery(operator(db), 1)
      await expect(retryDelivery(operator(db), 2)).rejects.toMatchObject({ code: 'NOT_FOUND' })
    })
    expect(await answered(server, 1, 12)).toMatchObject([{ state: 'delivered' }])
  })

  test('a receiver that hangs holds up no sign-in, gets 16 requests at most, and a stop hands them back', async () => {
    const { receiver, server } = await start()
    receiver.answer = () => {}
    const results = await Promise.all(Array.from({ length: 20 }, () => signIn(server)))
    expect(results.every(({ success }) => success)).toBe(true)
    await receiver.received(16)
    await server.stop()
    expect(receiver.events).toHaveLength(16)
    expect(await server.db(readDeliveries)).toMatchObject(Array(20).fill({ leased: 0, next_attempt_at: 0 }))

    const page = await server.db((db) => readDeliveryPage(db, { size: 15 }))
    const rest = await server.db((db) => readDeliveryPage(db, { size: 15, after: Number(page.next) }))
    expect(rest).toMatchObject({ deliveries: [5, 4, 3, 2, 1].map((id) => ({ id })), next: null })
  })

  test('onEvent gets the same events as the webhook, and only the one that failed is told again', async () => {
    const receiver = await startReceiver()
    const told: AccountEvent[] = []
    async function onEvent(event: AccountEvent) {
      if (told.push(event) === 1) throw new Error('the table is locked')
    }
    const server = await startServer({ database, settings: receiver.settings, onEvent })
    await signIn(server)
    await answered(server, 2)
    await server.db(skipWaits)
    await waitFor(() => told.length === 2)
    expect(receiver.events).toMatchObject([told[0]])
    expect(told[1]).toEqual(told[0])
    expect(server.logs).toContainEqual(
      expect.objectContaining({ listener: 'function', reason: 'the table is locked' }),
    )
  })
})

describe.concurrent('answers', () => {
  test('a function that never returns is aborted after 15 seconds and postponed', async () => {
    let given: AbortSignal | undefined
    const server = await startServer({
      onEvent(_event, { signal }) {
        given = signal
        return new Promise(() => {})
      },
    })
    await signIn(server)
    expect(await answered(server, 1)).toMatchObject([{ state: 'pending', last_result: 'no answer in 15 s' }])
    expect(given?.aborted).toBe(true)
  })

  test('a redirect is a failure, and is not followed', async () => {
    const receiver = await startReceiver()
    receiver.answer = status(307, { location: `${receiver.origin}/elsewhere` })
    const server = await startServer({ settings: receiver.settings })
    await signIn(server)
    expect(await answered(server, 1)).toMatchObject([
      { state: 'pending', last_result: 'HTTP 307 (redirects are not followed)' },
    ])
    expect(new Set(receiver.events.map(({ path }) => path))).toEqual(new Set(['/hook']))
  })

  test('an endless answer counts by its status, and is hung up on', async () => {
    const receiver = await startReceiver()
    const closed = new Promise((resolve) => {
      receiver.answer = (response) => response.on('close', resolve).write('x'.repeat(100_000))
    })
    const server = await startServer({ settings: receiver.settings })
    await signIn(server)
    await closed
    expect(await answered(server, 1)).toMatchObject([{ state: 'delivered' }])
  })

  test.each([
    ['600', 600],
    ['1e99', 3600],
  ])('Retry-After: %s postpones by %i seconds', async (header, seconds) => {
    const receiver = await startReceiver()
    receiver.answer = status(429, { 'retry-after': header })
    const server = await startServer({ settings: receiver.settings })
    await signIn(server)
    const [row] = await answered(server, 1)
    expect((Number(row?.next_attempt_at) - Number(row?.last_attempt_at)) / 1000).toBeCloseTo(seconds, -2)
  })

  test('a login in the URL is sent, and each of two secrets verifies', async () => {
    const [receiver, next] = [await startReceiver(), newSecret()]
    const WEBHOOK_URL = `${receiver.origin.replace('//', '//ada:p%40ss@')}/hook?key=1`
    const WEBHOOK_SECRET = `${next}, ${receiver.settings.WEBHOOK_SECRET}`
    await signIn(await startServer({ settings: { WEBHOOK_URL, WEBHOOK_SECRET } }))
    await receiver.received(1)
    const { body = '', headers = {}, path } = receiver.events[0] ?? {}
    expect([path, headers.authorization]).toEqual(['/hook?key=1', `Basic ${btoa('ada:p@ss')}`])
    expect(new Webhook(next).verify(body, headers as never)).toMatchObject({ type: 'user.created' })
    expect(() => new Webhook(newSecret()).verify(body, headers as never)).toThrow()
  })

  test("the timeout of an app's own fetch is stored by its name, not its number", async () => {
    const receiver = await startReceiver()
    receiver.answer = () => {}
    const impatient = (url, init) => fetch(url, { ...init, signal: AbortSignal.timeout(50) })
    const server = await startServer({ settings: receiver.settings, fetch: impatient })
    await signIn(server)
    expect(await answered(server, 1)).toMatchObject([{ last_result: 'not reached (TimeoutError)' }])
  })

  test('a dead receiver shows in the log and the metrics, without its URL', async () => {
    const WEBHOOK_URL = `http://ada:hunter2@127.0.0.1:${await freePort()}/hunter2?key=hunter2`
    const METRICS_TOKEN = 'a-token-for-the-metrics'
    const server = await startServer({
      settings: { WEBHOOK_URL, WEBHOOK_SECRET: newSecret(), METRICS_TOKEN },
    })
    await signIn(server)
    const rows = await answered(server, 1)
    expect(server.logs).toContainEqual(
      expect.objectContaining({ level: 'warn', result: 'not reached (ECONNREFUSED)' }),
    )
    expect(JSON.stringify([server.logs, rows])).not.toContain('hunter2')
    const headers = { authorization: `Bearer ${METRICS_TOKEN}` }
    const scrape = async () => (await fetch(`${server.url}/metrics`, { headers })).text()
    await waitFor(async () => (await scrape()).includes('siwegate_deliveries_pending{listener="webhook"} 1'))
    expect(await scrape()).toMatch(/siwegate_deliveries_total{listener="webhook",outcome="postponed"} [1-9]/)
  })
})

describe('settings', () => {
  const load = (settings: Record<string, string>) =>
    loadSettings({ settings, env: {}, directory: tempDirectory() })
  const WEBHOOK_URL = 'http://127.0.0.1/hook'

  test.each([
    [{ WEBHOOK_URL }, 'WEBHOOK_SECRET must be set along with WEBHOOK_URL'],
    [{ WEBHOOK_URL: 'localhost/hunter2', WEBHOOK_SECRET: newSecret() }, 'WEBHOOK_URL must be a URL'],
    [{ WEBHOOK_URL, WEBHOOK_SECRET: 'hunter2'.repeat(8) }, 'WEBHOOK_SECRET must be whsec_'],
    [{ WEBHOOK_URL, WEBHOOK_SECRET: 'whsec_$(openssl rand -base64 32)' }, 'WEBHOOK_SECRET must be whsec_'],
    [{ WEBHOOK_URL, WEBHOOK_SECRET: 'whsec_hunter22' }, 'at least 24 bytes, not 6'],
    [{ WEBHOOK_BACKLOG: '0' }, 'WEBHOOK_BACKLOG must be a whole number'],
  ])('bad ones are refused, and not repeated (%#)', async (settings, problem) => {
    const { message } = await load(settings).catch((error) => error)
    expect(message).toContain(problem)
    expect(message).not.toContain('hunter2')
  })

  test("an app's own WEBHOOK_SECRET turns nothing on and stops nothing", async () => {
    expect((await load({ WEBHOOK_SECRET: 'for another sender' })).webhook).toBeUndefined()
  })

  test('an onEvent that is no function is refused', async () => {
    await expect(startServer({ onEvent: {} as never })).rejects.toThrow('onEvent must be a function.')
  })
})
