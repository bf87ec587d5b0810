import { afterEach, describe, expect, test, vi } from 'vitest'
import { addSigningKey } from '../../src/server/core/keys/stored-keys.js'
import { createSureTime, systemClock } from '../../src/server/core/upkeep/sure-time.js'
import type { Db } from '../../src/server/platform/db/tables.js'
import { createSecrets } from '../../src/server/platform/secrets/secrets.js'
import { createOutbox, sendCode } from '../support/email.js'
import { openCallback, startOAuth } from '../support/oauth.js'
import { startIssuer } from '../support/oauth-issuer.js'
import { DOMAIN, ENCRYPTION_KEY, newDeployment, spawnServer } from '../support/process.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signedMessage, signIn, submit } from '../support/wallet.js'

const HOUR = 3_600_000
const DAY = 24 * HOUR
const at = { domain: DOMAIN }

/** Sets a process's own clock ahead. */
const aheadBy = (ms: number) => ({
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(`const now = Date.now; Date.now = () => now() + ${ms}`)}`,
})

const countRows = (db: Db) =>
  Promise.all(
    (['nonces', 'sessions', 'counters', 'signing_keys'] as const).map(
      async (table) => (await db.selectFrom(table).select('id').execute()).length,
    ),
  )

afterEach(() => void vi.restoreAllMocks())

describe.each(databases)('on %s', (kind) => {
  async function startInUse() {
    const settings = { ...newDeployment(kind), RATE_LIMIT: 'on' }
    const server = await startServer({ settings, mailer: createOutbox() })
    const { token } = await signIn(server, newWallet(), at)
    const open = await signedMessage(server, newWallet(), at)
    await sendCode(server, 'ada@example.com')
    await server.db(async (db) => {
      await addSigningKey(db, createSecrets(ENCRYPTION_KEY), Date.now(), 'ES256', Date.now())
      await db.insertInto('counters').values({ id: 'expired', count: 1, expires_at: 0 }).execute()
    })
    async function expectNothingLost() {
      expect(await server.db(countRows)).toEqual([2, 1, 2, 2])
      expect(await server.validate(token)).toMatchObject({ valid: true })
      expect(await submit(server, open)).toMatchObject({ success: true })
    }
    return { settings, expectNothingLost }
  }

  test.each([2, 400])('a replica that is %i days ahead deletes nothing live, and warns', async (days) => {
    const { settings, expectNothingLost } = await startInUse()
    const ahead = await spawnServer({ env: { ...settings, ...aheadBy(days * DAY), LOG_LEVEL: 'debug' } })
    await waitFor(() => ahead.output.stdout.includes('"event":"sweep"'))
    expect(await sendCode(ahead, 'ada@example.com')).toMatchObject({ errorCode: 'RATE_LIMITED' })
    await expectNothingLost()
    expect(ahead.output.stdout.match(/"level":"warn".*"event":"clock"/g)).toHaveLength(1)
  })

  test("nor does an app's own clock that is two days ahead", async () => {
    const { settings, expectNothingLost } = await startInUse()
    const { logs } = await startServer({ settings, clock: () => Date.now() + 2 * DAY })
    await waitFor(() => logs.some(({ event }) => event === 'sweep'))
    await expectNothingLost()
    expect(logs.filter(({ event }) => event === 'clock')).toMatchObject([
      { level: 'warn', aheadSeconds: expect.closeTo(2 * 86_400, -2) },
    ])
  })

  test('after the clock goes back, a stored limit keeps its count and ends within its window', async () => {
    const clock = movableClock()
    const settings = { RATE_LIMIT: 'on' }
    const server = await startServer({ database: kind, clock, settings, mailer: createOutbox() })
    await sendCode(server, 'ada@example.com')
    clock.advance(-3600)
    const { errorCode, retryAfterSeconds } = await sendCode(server, 'ada@example.com')
    expect(errorCode).toBe('RATE_LIMITED')
    expect(retryAfterSeconds).toBeLessThanOrEqual(30)
    clock.advance(31)
    expect(await sendCode(server, 'ada@example.com')).toMatchObject({ success: true })
  })
})

test("on SQLite, the machine's clock is believed once it has run for an hour without a jump", async () => {
  const server = await startServer({ clock: () => Date.now() - 2 * DAY })
  await signIn(server)
  await server.stop()
  const warn = vi.fn()
  // The database's clock cannot be moved, so the test moves the one that it is compared with.
  const realTick = performance.now.bind(performance)
  const tick = vi.spyOn(performance, 'now')

  await server.db(async (db) => {
    const sureTime = createSureTime({ db, clock: systemClock, logger: { warn } })
    const daysBehind = async () => Math.abs(Math.round((Date.now() - (await sureTime())) / DAY))
    expect(await daysBehind()).toBe(2)
    expect(warn.mock.calls).toMatchObject([[{ event: 'clock' }, expect.stringContaining('last sign-in')]])

    // In steps too small to count as a jump.
    for (let passed = 0; passed <= HOUR; passed += 30_000) {
      expect(await daysBehind()).toBe(2)
      tick.mockImplementation(() => realTick() + passed)
    }
    expect(await daysBehind()).toBe(0)

    tick.mockImplementation(() => realTick() + HOUR - 3 * DAY)
    expect(await daysBehind()).toBe(3)
    expect(warn).toHaveBeenLastCalledWith(expect.anything(), expect.stringContaining('jumped'))
  })
})

test('a per-IP limit is unaffected when the clock goes back an hour', async () => {
  const clock = movableClock()
  const server = await startServer({ clock, settings: { RATE_LIMIT: 'on' } })
  await requestNonce(server)
  clock.advance(-3600)
  for (let request = 0; request < 90; request++) {
    clock.advance(10)
    expect(await requestNonce(server)).toMatchObject({ nonce: expect.any(String) })
  }
})

test("an issuer's keys and metadata are not kept longer when the clock goes back", async () => {
  const BASE_URL = `http://${DOMAIN}`
  const issuer = await startIssuer(BASE_URL)
  const asked: string[] = []
  const server = await startServer({
    settings: { BASE_URL, ...issuer.settings },
    fetch(input, init) {
      asked.push(String(input))
      return fetch(input, init)
    },
  })
  const realNow = Date.now
  const now = vi.spyOn(Date, 'now')
  async function signInAt(offset: number) {
    now.mockImplementation(() => realNow() + offset)
    const { pathname, search } = await issuer.consent((await startOAuth(server, 'OIDC')).url, 'ada')
    expect(await openCallback(server.url + pathname + search)).toMatchObject({ code: expect.any(String) })
    return ['/jwks', '/openid-configuration'].map((path) => asked.filter((url) => url.endsWith(path)).length)
  }
  expect(await signInAt(0)).toEqual([1, 1])
  expect(await signInAt(-2 * HOUR)).toEqual([2, 1])
  expect(await signInAt(-HOUR + 1000)).toEqual([3, 2])
})
