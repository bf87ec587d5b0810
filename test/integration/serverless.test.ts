import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { tmpdir } from 'node:os'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { createAuthServer } from '../../src/server/index.js'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { listen } from '../support/listen.js'
import { pgbouncerPath, startPgBouncer } from '../support/pgbouncer.js'
import { queryPostgres } from '../support/postgres.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { startServer, tempDirectory } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signedMessage, signIn, submit } from '../support/wallet.js'
import { answered, readDeliveries, skipWaits, startReceiver, status } from '../support/webhooks.js'

const FUNCTION = fileURLToPath(new URL('../support/serverless-function.mjs', import.meta.url))
const ORIGIN = `http://${DOMAIN}`
const at = { domain: DOMAIN }

// A mount that only the function sees. Linux alone allows that.
const READ_ONLY = [
  'unshare',
  '-rm',
  'sh',
  '-c',
  'mount -t tmpfs -o ro tmpfs "$PWD" && cd "$PWD" && exec "$@"',
  '-',
]
const canMount = spawnSync('unshare', [...READ_ONLY.slice(1), 'true'], { cwd: tempDirectory() }).status === 0

/** One instance of a function. It is frozen as soon as its answer and its waitUntil are done. */
function startFunction(env: Record<string, string>) {
  const [command, ...args] = [...(canMount ? READ_ONLY : []), process.execPath, FUNCTION]
  const child = spawn(command, args, {
    cwd: tempDirectory(),
    env: { PATH: process.env.PATH, LOG_LEVEL: 'silent', ...env },
  })
  const kill = () => child.kill('SIGKILL')
  cleanUpLater(kill)
  let stderr = ''
  child.stderr.on('data', (text) => {
    stderr += text
  })
  const closed = once(child, 'close')
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]()
  child.stdin.on('error', () => {})

  async function send(url: string, init?: RequestInit) {
    child.kill('SIGCONT')
    child.stdin.write(`${JSON.stringify([url, init])}\n`)
    const { value, done } = await lines.next()
    if (done) throw new Error(await closed.then(() => stderr))
    child.kill('SIGSTOP')
    return new Response(JSON.parse(value))
  }
  return { ...apiAt(ORIGIN, send), send, kill, freeze: () => child.kill('SIGSTOP') }
}

/** The server in this process, with what it hands to waitUntil. */
async function embed(options = {}) {
  const { auth, ...server } = await startServer({ settings: newDeployment('postgres'), ...options })
  const handed: Promise<unknown>[] = []
  const waitUntil = (work: Promise<unknown>) => void handed.push(work)
  const api = apiAt(ORIGIN, (url, init) => auth.fetch(new Request(url, init), { waitUntil }))
  return { ...server, ...api, auth, waitUntil, finished: () => Promise.all(handed.splice(0)) }
}

afterEach(() => void vi.useRealTimers())

describe('waitUntil', () => {
  test('with a process a request on a read-only disk, each webhook leaves before its process ends', async () => {
    const receiver = await startReceiver()
    receiver.answer = (response) => setTimeout(() => response.end(), 200)
    const env = { ...newDeployment('postgres'), ...receiver.settings }
    const api = apiAt(ORIGIN, (url, init) => {
      const instance = startFunction(env)
      return instance.send(url, init).finally(instance.kill)
    })
    const { token } = await signIn(api, newWallet(), at)
    expect(receiver.events.map(({ type }) => type)).toEqual(['user.created'])
    await api.deleteAccount(token)
    const stored = await queryPostgres(env.DATABASE_URL, `select * from ${env.DATABASE_SCHEMA}.deliveries`)
    expect(stored).toMatchObject(Array(2).fill({ state: 'delivered', attempts: 1, leased: 0 }))
  })

  test('a process that is frozen between requests makes a due retry at its next one', async () => {
    const receiver = await startReceiver()
    receiver.answer = status(500)
    const env = { ...newDeployment('postgres'), ...receiver.settings }
    const [instance, plain] = [
      startFunction(env),
      await startServer({ settings: { ...env, WEBHOOK_URL: '' } }),
    ]
    await signIn(instance, newWallet(), at)
    expect(await plain.db(readDeliveries)).toMatchObject([{ state: 'pending', attempts: 1, leased: 0 }])

    receiver.answer = status(200)
    await plain.db(skipWaits)
    await sleep(1000)
    await instance.send(`${ORIGIN}/readyz`)
    expect(await plain.db(readDeliveries)).toMatchObject([{ state: 'delivered', attempts: 2 }])
  })

  test('the answer does not wait for a slow listener, and the promise does', async () => {
    let finish = () => {}
    const slow = new Promise<void>((resolve) => {
      finish = resolve
    })
    const server = await embed({ onEvent: () => slow })
    expect(await signIn(server, newWallet(), at)).toMatchObject({ success: true })
    setTimeout(finish, 200)
    await server.finished()
    expect(await server.db(readDeliveries)).toMatchObject([{ state: 'delivered' }])
  })

  test("covers the look-up of a wallet's name", async () => {
    let answeredCalls = 0
    const rpc = await listen((_request, response) =>
      setTimeout(() => response.writeHead(500).end(() => answeredCalls++), 200),
    )
    const server = await embed({ settings: { ...newDeployment('postgres'), WEB3_RPC_1: rpc.origin } })
    await signIn(server, newWallet(), at)
    await server.finished()
    expect(answeredCalls).toBeGreaterThan(0)
  })

  test("sweeps and logs the commands' changes by the date, though no timer has run", async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] })
    const server = await embed()
    const { token } = await signIn(server, newWallet(), at)
    await server.finished()
    await server.db(async (db) => {
      await db.insertInto('counters').values({ id: 'old', count: 1, expires_at: 0 }).execute()
      await db.insertInto('command_log').values({ id: 'one', fields: '{}' }).execute()
    })

    vi.setSystemTime(Date.now() + 60_000)
    const headers = new Headers({ authorization: `Bearer ${token}` })
    await server.auth.getSession(headers, { waitUntil: server.waitUntil })
    await server.finished()
    expect(server.logs.map(({ event }) => event)).toEqual(expect.arrayContaining(['sweep', 'admin_change']))
  })

  test('resolves while the database fails, and after close()', async () => {
    const settings = newDeployment('postgres')
    const server = await embed({ settings, onEvent() {} })
    await queryPostgres(
      settings.DATABASE_URL,
      `alter schema ${settings.DATABASE_SCHEMA} rename to ${settings.DATABASE_SCHEMA}_gone`,
    )
    await requestNonce(server)
    expect(await server.finished()).toHaveLength(1)
    await server.stop()
    await requestNonce(server)
    expect(await server.finished()).toHaveLength(1)
  })
})

// Each waits for real seconds.
describe.concurrent('a process that is frozen', () => {
  test.for(['directly', 'through PgBouncer'])(
    'in a transaction, connected %s, keeps no other from deleting that user',
    async (route, { skip }) => {
      skip(route !== 'directly' && !pgbouncerPath)
      const settings = newDeployment('postgres')
      const DATABASE_URL =
        route === 'directly' ? settings.DATABASE_URL : await startPgBouncer(settings.DATABASE_URL)
      const other = await startServer({ settings })
      const { token } = await signIn(other, newWallet(), at)

      const instance = startFunction({ ...settings, DATABASE_URL, FREEZE_BEFORE: 'commit' })
      void instance.deleteAccount(token).catch(() => {})
      await waitFor(async () => (await locksOn(settings, 'users')) > 0)
      expect(await other.deleteAccount(token)).toMatchObject({ success: true })
    },
  )

  test('in the middle of the first start keeps no other from starting', async () => {
    const settings = newDeployment('postgres')
    startFunction({ ...settings, FREEZE_BEFORE: 'commit' })
    const held = `select 1 from pg_locks where locktype = 'advisory' and objid = hashtext('siwegate:${settings.DATABASE_SCHEMA}')::oid`
    await waitFor(async () => (await queryPostgres(settings.DATABASE_URL, held)).length > 0)
    expect(await signIn(await startServer({ settings }), newWallet(), at)).toMatchObject({ success: true })
  })

  test('while it sends an event loses it to another, though it keeps it as long as it runs', async () => {
    const receiver = await startReceiver()
    receiver.answer = () => {}
    const settings = { ...newDeployment('postgres'), ...receiver.settings }
    const instance = startFunction(settings)
    void submit(instance, await signedMessage(instance, newWallet(), at)).catch(() => {})
    await receiver.received(1)
    const other = await startServer({ settings })
    await waitFor(async () => {
      const [{ attempts, next_attempt_at, last_attempt_at }] = await other.db(readDeliveries)
      return attempts === 1 && next_attempt_at - last_attempt_at > 6000
    })

    instance.freeze()
    receiver.answer = status(200)
    const due = `select next_attempt_at - extract(epoch from now()) * 1000 as ms from ${settings.DATABASE_SCHEMA}.deliveries`
    expect(Number((await queryPostgres(settings.DATABASE_URL, due))[0].ms)).toBeLessThan(5500)
    expect(await answered(other, 1, 2)).toMatchObject([{ state: 'delivered', attempts: 2 }])
  })
})

async function locksOn({ DATABASE_URL, DATABASE_SCHEMA }: Record<string, string>, table: string) {
  const writing = `relation = '${DATABASE_SCHEMA}.${table}'::regclass and mode = 'RowExclusiveLock'`
  return (await queryPostgres(DATABASE_URL, `select 1 from pg_locks where ${writing}`)).length
}

test('after a freeze, no request is sent down a connection that the network has forgotten', async () => {
  const settings = newDeployment('postgres')
  const proxy = await startDatabaseProxy(settings.DATABASE_URL)
  const server = await embed({ settings: { ...settings, DATABASE_URL: proxy.url } })
  await requestNonce(server)
  await server.finished()

  proxy.forgetConnections()
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 600_000 })
  expect(await requestNonce(server)).toHaveProperty('nonce')
})

describe('a known host', () => {
  const lambda = { AWS_LAMBDA_FUNCTION_NAME: 'auth' }
  const HOSTS = {
    Vercel: { VERCEL_REGION: 'iad1' },
    Netlify: { ...lambda, SITE_ID: '1', SITE_NAME: 'app', URL: 'https://app.test' },
    'AWS Lambda': lambda,
    'Cloud Run': { K_SERVICE: 'auth', K_REVISION: 'auth-1' },
    'Fly.io': { FLY_APP_NAME: 'app', FLY_MACHINE_ID: '1' },
  }

  test.each(['Vercel', 'Netlify', 'AWS Lambda', 'Cloud Run'])(
    '%s refuses a database and a key that it would lose',
    async (name) => {
      const start = (settings = {}) =>
        createAuthServer({ env: HOSTS[name], settings, directory: tempDirectory() })
      const lost = `DATABASE_URL must name PostgreSQL on ${name}`
      await expect(start()).rejects.toThrow(
        new RegExp(`${lost}.*\n.*SESSION_ENCRYPTION_KEY must be set on ${name}`),
      )
      await expect(start({ DATABASE_URL: `sqlite:${tmpdir()}/auth.db` })).rejects.toThrow(lost)
    },
  )

  test.each([
    [lambda, false],
    [{ ...lambda, NODE_ENV: 'development' }, true],
    [HOSTS['Fly.io'], true],
  ])('with %j, whether it prints email codes and offers the throw-away wallet is %s', async (env, isOn) => {
    const settings = newDeployment('postgres')
    const server = await startServer({ env, settings })
    const { authConfig } = (await server.gql('{ authConfig { email } }')).data
    const page = await (await fetch(server.url)).text()
    expect([authConfig.email, page.includes('siwegate-development')]).toEqual([isOn, isOn])
  })

  test.each([{ VERCEL: '1' }, { VERCEL_REGION: 'dev1' }, HOSTS['Fly.io']])(
    '%j keeps the defaults',
    async (env) => {
      expect(await signIn(await startServer({ env }))).toMatchObject({ success: true })
    },
  )

  const HEADERS = {
    'x-forwarded-for': '192.0.2.1',
    'x-vercel-forwarded-for': '192.0.2.2',
    'x-nf-client-connection-ip': '192.0.2.3',
    'fly-client-ip': '192.0.2.4',
  }

  test.each([
    ['Vercel', {}, '192.0.2.2'],
    ['Netlify', {}, '192.0.2.3'],
    ['Fly.io', {}, '192.0.2.4'],
    ['Vercel', { TRUST_PROXY: '1' }, '192.0.2.1'],
    ['AWS Lambda', {}, undefined],
    ['no host', {}, undefined],
  ])('%s with %j limits the address %s', async (name, given, ip) => {
    const settings = { ...newDeployment('postgres'), RATE_LIMIT: 'on', ...given }
    const server = await embed({ env: HOSTS[name] ?? {}, settings })
    await signIn(server, newWallet(), { ...at, headers: HEADERS })
    expect(server.logs.find(({ event }) => event === 'sign_in').ip).toBe(ip)
    expect(server.logs.filter(({ event }) => event === 'proxy').map(({ msg }) => msg)).toEqual(
      ip ? [] : [expect.stringMatching(/^no per-IP limits apply.*TRUST_PROXY/)],
    )
  })
})

test.runIf(canMount)('on a read-only disk, the defaults name the settings that replace them', async () => {
  await expect(requestNonce(startFunction({}))).rejects.toThrow(
    /Cannot write a generated key.*Set SESSION_ENCRYPTION_KEY/,
  )
  await expect(requestNonce(startFunction({ SESSION_ENCRYPTION_KEY: 'k'.repeat(32) }))).rejects.toThrow(
    /Cannot use the database.*set DATABASE_URL/,
  )
})
