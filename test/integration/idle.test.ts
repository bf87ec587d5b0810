import { decodeProtectedHeader } from 'jose'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { runJson } from '../support/cli.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signIn } from '../support/wallet.js'

const MINUTE = 60_000
const at = { domain: DOMAIN }

afterEach(() => void vi.useRealTimers())

test('an idle server leaves the database alone for hours, and a busy one sweeps each minute', async () => {
  const settings = newDeployment('postgres')
  const first = await startServer({ settings })
  await first.stop()
  const addExpired = () =>
    first.db((db) => db.insertInto('counters').values({ id: 'old', count: 1, expires_at: 0 }).execute())
  const proxy = await startDatabaseProxy(settings.DATABASE_URL)
  await addExpired()

  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  const server = await startServer({ settings: { ...settings, DATABASE_URL: proxy.url } })
  const swept = (count: number) =>
    waitFor(() => server.logs.filter(({ event }) => event === 'sweep').length === count)
  await swept(1)

  proxy.hang()
  await vi.advanceTimersByTimeAsync(359 * MINUTE)
  await addExpired()
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200)
  expect(proxy.heldBytes()).toBe(0)
  proxy.resume()
  await vi.advanceTimersByTimeAsync(MINUTE)
  await swept(2)

  await addExpired()
  await requestNonce(server)
  await vi.advanceTimersByTimeAsync(MINUTE)
  await swept(3)
})

describe.each(databases)('on %s', (kind) => {
  test.each(['--after 0', '--revoke-old'])(
    'an idle replica signs its next token with the key of `keys rotate %s`',
    async (flags) => {
      const [env, clock] = [newDeployment(kind), movableClock()]
      const server = await startServer({ settings: env, clock })
      const { data } = await runJson(['keys', 'rotate', ...flags.split(' ')], { env })
      clock.advance(5)
      expect(decodeProtectedHeader((await signIn(server, newWallet(), at)).token).kid).toBe(data.id)
    },
  )

  test("an idle replica refuses a revoked key's token, even for an open session", async () => {
    const [env, clock] = [newDeployment(kind), movableClock()]
    const server = await startServer({ settings: env, clock })
    const { token } = await signIn(server, newWallet(), at)
    const sessions = await server.db((db) => db.selectFrom('sessions').selectAll().execute())
    await runJson(['keys', 'rotate', '--revoke-old'], { env })
    await server.db((db) => db.insertInto('sessions').values(sessions).execute())
    clock.advance(5)
    expect(await server.validate(token)).toMatchObject({ valid: false })
  })
})
