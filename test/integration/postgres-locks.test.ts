import pg from 'pg'
import { describe, expect, test } from 'vitest'
import { cleanUpLater } from '../support/clean-up.js'
import { pgbouncerPath, startPgBouncer } from '../support/pgbouncer.js'
import { queryPostgres } from '../support/postgres.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, newDatabase, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, requestNonce, signedMessage, signIn, submit } from '../support/wallet.js'

const POOL_SIZE = 3
const times = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, index) => make(index))

describe.for(['directly', 'through PgBouncer'])('on PostgreSQL, %s', (route) => {
  const pooled = route !== 'directly'

  async function start() {
    const { DATABASE_URL: url, DATABASE_SCHEMA: schema } = newDatabase('postgres')
    const settings = {
      DATABASE_URL: pooled ? await startPgBouncer(url) : url,
      DATABASE_SCHEMA: schema,
      DATABASE_POOL_SIZE: String(POOL_SIZE),
    }
    const server = await startServer({ settings })

    /** Leaves a transaction open, as someone at a psql prompt might. */
    async function hold(statement: string) {
      const client = new pg.Client(url)
      await client.connect()
      cleanUpLater(() => client.end())
      await client.query(`set search_path = ${schema}; begin; ${statement}`)
      return (ending: 'commit' | 'rollback') => client.query(ending)
    }
    async function blocked() {
      const waiting = `select pid from pg_stat_activity where wait_event_type = 'Lock' and query like '%${schema}%'`
      return (await queryPostgres(url, waiting)).length
    }
    return { server, hold, blocked }
  }

  test.skipIf(pooled && !pgbouncerPath)('only a locked user waits', async () => {
    const { server, hold, blocked } = await start()
    const wallet = newWallet()
    const { token } = await signIn(server, wallet)
    const other = await signIn(server)
    const own = await Promise.all(times(10, () => signedMessage(server, wallet)))
    const unrelated = await Promise.all(times(20, () => signedMessage(server, newWallet())))
    const end = await hold('delete from users where id = 1')

    let answered = 0
    const waiting = own
      .flatMap((signed) => [
        submit(server, signed),
        server.refresh(token),
        server.logout(token),
        server.deleteAccount(token),
        requestNonce(server, { token, purpose: 'LINK' }),
      ])
      .map((call) => call.finally(() => answered++))
    const others = await Promise.all([
      ...unrelated.map((signed) => submit(server, signed)),
      server.refresh(other.token),
      signIn(server),
    ])
    expect(others).toMatchObject(Array(22).fill({ success: true }))
    expect(await server.validate(token)).toMatchObject({ valid: true })
    expect(answered).toBe(0)

    expect(await Promise.all(waiting)).toMatchObject(Array(50).fill({ errorCode: 'SERVICE_UNAVAILABLE' }))
    expect(await blocked()).toBe(0)

    const patient = submit(server, own[0])
    await waitFor(blocked)
    await end('rollback')
    expect(await patient).toMatchObject({ success: true })
  })

  test.skipIf(pooled && !pgbouncerPath)(
    'more locked users than connections hold up nobody else',
    async () => {
      const { server, hold } = await start()
      const locked = await Promise.all(times(4 * POOL_SIZE, () => signIn(server)))
      const end = await hold('delete from users')
      let answered = 0
      const waiting = locked.map(({ token }) => server.refresh(token).finally(() => answered++))
      expect(await signIn(server)).toMatchObject({ success: true })
      expect(answered).toBe(0)
      await end('commit')
      expect(await Promise.all(waiting)).toMatchObject(locked.map(() => ({ errorCode: 'UNAUTHORIZED' })))
    },
  )

  test.skipIf(pooled && !pgbouncerPath)('a query that times out ends on the server', async () => {
    const { server, hold, blocked } = await start()
    const { token } = await signIn(server)
    const end = await hold('lock table sessions')
    const checking = server.validate(token)
    await waitFor(blocked)
    expect(await checking).toMatchObject({ errorCode: 'SERVICE_UNAVAILABLE' })
    await waitFor(async () => (await blocked()) === 0)
    await end('rollback')
    expect(await server.validate(token)).toMatchObject({ valid: true })
  })

  test.skipIf(pooled && !pgbouncerPath)('the sweep passes over locked rows', async () => {
    const { server, hold } = await start()
    const expired = ['locked', 'free'].map((id) => ({ id, count: 1, expires_at: 0 }))
    await server.stop()
    await server.db((db) => db.insertInto('counters').values(expired).execute())
    const end = await hold("delete from counters where id = 'locked'")
    const { logs } = await startServer({ settings: server.settings, directory: server.directory })
    expect(await waitFor(() => logs.find(({ event }) => event === 'sweep'))).toMatchObject({ rows: 1 })
    await end('rollback')
  })
})

test.each(databases)('a link that starts as its account is deleted is UNAUTHORIZED, on %s', async (kind) => {
  const settings = newDeployment(kind)
  const [first, second] = [await startServer({ settings }), await startServer({ settings })]
  for (let round = 0; round < 40; round++) {
    const { token } = await signIn(first, newWallet(), { domain: DOMAIN })
    const [deleted, ...starts] = await Promise.all([
      first.deleteAccount(token),
      ...times(4, () => requestNonce(second, { token, purpose: 'LINK' })),
    ])
    expect(deleted).toMatchObject({ success: true })
    for (const { nonce, errorCode } of starts) if (!nonce) expect(errorCode).toBe('UNAUTHORIZED')
  }
  expect(await first.db((db) => db.selectFrom('nonces').select('id').execute())).toEqual([])
})
