import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { createOutbox } from '../../src/server/core/deliveries/outbox.js'
import type { AccountEvent } from '../../src/server/index.js'
import type { Db } from '../../src/server/platform/db/tables.js'
import { runJson } from '../support/cli.js'
import { DOMAIN, newDeployment, runProcessJson, spawnServer } from '../support/process.js'
import { databases, inDatabase, movableClock, startServer } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'
import { answered, readDeliveries, startReceiver, status } from '../support/webhooks.js'

const DAY = 86_400_000
const at = { domain: DOMAIN }
const disableAll = (db: Db, count: number) =>
  createOutbox(Date.now).write(
    db,
    Array.from({ length: count }, (_, index) => ({ type: 'user.disabled', userId: index + 1 })),
  )

afterEach(() => void vi.restoreAllMocks())

describe.each(databases)('on %s', (kind) => {
  test('after kill -9 in the middle of a request, another replica sends the event when the lease ends', async () => {
    const receiver = await startReceiver()
    receiver.answer = () => {}
    const env = { ...newDeployment(kind), ...receiver.settings }
    const killed = await spawnServer({ env })
    await signIn(killed, newWallet(), at)
    await receiver.received(1)
    await killed.kill()
    // However long the next start takes, the lease is to outlast it.
    await inDatabase(env, (db) =>
      db
        .updateTable('deliveries')
        .set({ next_attempt_at: Date.now() + 60_000 })
        .execute(),
    )

    receiver.answer = status(200)
    const other = await startServer({ settings: env })
    await signIn(other, newWallet(), at)
    await receiver.received(2)
    await other.db((db) =>
      db
        .updateTable('deliveries')
        .set({ next_attempt_at: 1 })
        .where('id', '=', 1)
        .where('leased', '=', 1)
        .execute(),
    )
    expect(await answered(other, 2)).toMatchObject([
      { state: 'delivered', attempts: 2 },
      { state: 'delivered' },
    ])
    expect(receiver.events.map(({ data }) => data.userId)).toEqual([1, 2, 1])
    expect(receiver.events[2]?.id).toBe(receiver.events[0]?.id)
  })

  test('two replicas whose clocks disagree share the work and send nothing twice', async () => {
    const receiver = await startReceiver()
    const settings = { ...newDeployment(kind), ...receiver.settings }
    const clock = movableClock()
    clock.advance(120)
    const [one, two] = [await startServer({ settings }), await startServer({ settings, clock })]
    // Nothing is answered until there are more requests than one replica makes.
    const held: (() => void)[] = []
    receiver.answer = (response) => held.push(() => response.end())
    await one.db((db) => disableAll(db, 200))
    await receiver.received(32)
    receiver.answer = status(200)
    for (const release of held) release()
    await answered(two, 200)
    expect(receiver.events).toHaveLength(200)
    expect(new Set(receiver.events.map(({ id }) => id)).size).toBe(200)
  })

  test("a replica and commands that know of no listener still write for the app's function", async () => {
    const [env, told] = [newDeployment(kind), [] as AccountEvent[]]
    const plain = await startServer({ settings: env })
    await startServer({ settings: env, onEvent: (event) => told.push(event) })
    const wallet = newWallet()
    await signIn(plain, wallet, at)
    await runJson(['users', 'disable', '1'], { env })
    await runJson(['users', 'enable', '1'], { env })
    await plain.db((db) => db.updateTable('user_auth').set({ has_key: 0 }).execute())
    await runJson(['users', 'release', wallet.address, '--delete-account'], { env })
    await waitFor(() => told.length === 4)
    expect(told.map(({ type }) => type)).toEqual([
      'user.created',
      'user.disabled',
      'user.enabled',
      'user.deleted',
    ])
  })

  test('a full backlog loudly drops its oldest, deletions last, and doctor tells until the listener is off', async () => {
    const env = newDeployment(kind)
    await (await startServer({ settings: { ...env, WEBHOOK_BACKLOG: '3' }, onEvent() {} })).stop()
    await inDatabase(env, async (db) => {
      await createOutbox(Date.now).write(db, [{ type: 'user.deleted', userId: 9999 }])
      await disableAll(db, 600)
    })
    const server = await startServer({ settings: env })
    const line = await waitFor(() => server.logs.find(({ event }) => event === 'backlog'))
    expect(line).toMatchObject({ level: 'error', listener: 'function', dropped: 598 })
    expect((await server.db(readDeliveries)).map(({ user_id }) => user_id)).toEqual([9999, 599, 600])
    expect((await runJson(['doctor'], { env })).data.checks).toContainEqual(
      expect.objectContaining({ status: 'warn', detail: expect.stringContaining('has dropped 598 events') }),
    )

    expect((await runJson(['webhooks', 'off', 'function'], { env })).data).toEqual({
      listener: 'function',
      discarded: 3,
    })
    await signIn(server, newWallet(), at)
    expect(await server.db(readDeliveries)).toEqual([])
  })

  test('old finished deliveries are pruned, and a retry that a wrong clock put years ahead is made', async () => {
    const [settings, told] = [newDeployment(kind), [] as number[]]
    const onEvent = ({ data }: AccountEvent) => told.push(data.userId)
    await (await startServer({ settings, onEvent })).stop()
    await inDatabase(settings, async (db) => {
      await disableAll(db, 5)
      const finished = [
        ['delivered', 8],
        ['delivered', 6],
        ['failed', 31],
        ['failed', 29],
      ] as const
      for (const [index, [state, days]] of finished.entries()) {
        const row = { state, attempts: 1, next_attempt_at: null, last_attempt_at: Date.now() - days * DAY }
        await db
          .updateTable('deliveries')
          .set(row)
          .where('user_id', '=', index + 1)
          .execute()
      }
      await db
        .updateTable('deliveries')
        .set({ next_attempt_at: Date.now() + 900 * DAY })
        .where('user_id', '=', 5)
        .execute()
    })
    const server = await startServer({ settings, onEvent })
    await waitFor(() => told.length > 0)
    expect((await answered(server, 3)).map(({ user_id }) => user_id)).toEqual([2, 4, 5])
    expect(told).toEqual([5])
  })
})

test('on PostgreSQL a command sends its own event, says when it cannot, and `webhooks retry` tries again', async () => {
  const receiver = await startReceiver()
  const env = { ...newDeployment('postgres'), ...receiver.settings }
  env.WEBHOOK_URL += '?key=hunter2'
  const server = await startServer({ settings: env })
  await signIn(server, newWallet(), at)
  await answered(server, 1)
  await server.stop()

  expect(await runProcessJson(['users', 'disable', '1'], { env })).toMatchObject({ status: 0, stderr: '' })
  receiver.answer = status(500)
  expect(await runProcessJson(['users', 'enable', '1'], { env })).toMatchObject({
    status: 0,
    stderr: '{"pendingEvents":1}\n',
  })
  const { stdout } = await runJson(['doctor'], { env })
  expect(stdout).toContain('1 pending event and 0 failed events. An attempt ended with: HTTP 500.')
  expect(stdout).not.toContain('hunter2')

  receiver.answer = status(200)
  expect(await runJson(['webhooks', 'retry'], { env })).toMatchObject({ data: { retried: 1 }, stderr: '' })
  expect(receiver.events.map(({ type }) => type)).toEqual([
    'user.created',
    'user.disabled',
    'user.enabled',
    'user.enabled',
  ])
  expect((await runJson(['webhooks', 'off', 'webhook'], { env })).error.code).toBe('CONFLICT')
})

test('on PostgreSQL `webhooks retry` sends what waits in line too, with no server running', async () => {
  const receiver = await startReceiver()
  const env = { ...newDeployment('postgres'), ...receiver.settings }
  await (await startServer({ settings: env })).stop()
  await inDatabase(env, async (db) => {
    await disableAll(db, 1)
    await createOutbox(Date.now).write(db, [{ type: 'user.enabled', userId: 1 }])
  })
  expect(await runJson(['webhooks', 'retry'], { env })).toMatchObject({ data: { retried: 2 }, stderr: '' })
  expect(receiver.events.map(({ type }) => type)).toEqual(['user.disabled', 'user.enabled'])
})

async function letSendersIdle() {
  await sleep(1500)
  const realNow = performance.now.bind(performance)
  vi.spyOn(performance, 'now').mockImplementation(() => realNow() + 61_000)
  await sleep(2500)
}

test("an idle server on PostgreSQL finds a command's event", async () => {
  const [env, told] = [newDeployment('postgres'), [] as string[]]
  const server = await startServer({ settings: env, onEvent: ({ type }) => told.push(type) })
  await signIn(server, newWallet(), at)
  await answered(server, 1)
  await letSendersIdle()
  await runJson(['users', 'disable', '1'], { env })
  await waitFor(() => told.length === 2)
  expect(told).toEqual(['user.created', 'user.disabled'])
})

test('with a long poll an idle sender leaves PostgreSQL alone, and looks again once a token is checked', async () => {
  const [env, receiver] = [newDeployment('postgres'), await startReceiver()]
  const proxy = await startDatabaseProxy(env.DATABASE_URL)
  const server = await startServer({
    settings: { ...env, ...receiver.settings, DATABASE_URL: proxy.url, WEBHOOK_POLL_SECONDS: '21600' },
  })
  const { token } = await signIn(server, newWallet(), at)
  await answered(server, 1)
  await letSendersIdle()

  proxy.hang()
  await inDatabase(env, (db) => disableAll(db, 1))
  await sleep(2500)
  expect(proxy.heldBytes()).toBe(0)
  proxy.resume()
  await server.validate(token)
  expect(await receiver.received(2)).toMatchObject([{}, { type: 'user.disabled' }])
})

test('an answer that comes during an outage of the database is stored after it', async () => {
  const [env, receiver] = [newDeployment('postgres'), await startReceiver()]
  const proxy = await startDatabaseProxy(env.DATABASE_URL)
  const server = await startServer({ settings: { ...env, ...receiver.settings, DATABASE_URL: proxy.url } })
  const held: (() => void)[] = []
  receiver.answer = (response) => held.push(() => response.end())
  await signIn(server, newWallet(), at)
  await receiver.received(1)
  proxy.hang()
  held[0]?.()
  await waitFor(() => server.logs.some(({ msg }) => msg === 'could not read or store deliveries'))
  proxy.resume()
  expect(await answered(server, 1)).toMatchObject([{ state: 'delivered', attempts: 1 }])
})

test('a server whose listener is turned off under it turns it on again', async () => {
  const [env, receiver] = [newDeployment('sqlite'), await startReceiver()]
  const server = await startServer({ settings: { ...env, ...receiver.settings } })
  await runJson(['webhooks', 'off', 'webhook'], { env })
  await waitFor(() => server.logs.some(({ msg }) => String(msg).includes('on again')))
  await signIn(server, newWallet(), at)
  expect(await receiver.received(1)).toMatchObject([{ type: 'user.created' }])
})

test('SIGTERM ends a server whose receiver hangs, and the next start sends the event', async () => {
  const receiver = await startReceiver()
  receiver.answer = () => {}
  const env = { ...newDeployment('sqlite'), ...receiver.settings }
  const server = await spawnServer({ env })
  await signIn(server, newWallet(), at)
  await receiver.received(1)
  expect((await server.kill('SIGTERM')).status).toBe(0)
  expect(await inDatabase(env, readDeliveries)).toMatchObject([{ leased: 0, next_attempt_at: 0 }])
  receiver.answer = status(200)
  expect(await answered(await startServer({ settings: env }), 1, 2)).toMatchObject([{ state: 'delivered' }])
})
