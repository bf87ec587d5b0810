import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { type AddressInfo, connect, createServer } from 'node:net'
import { describe, expect, test } from 'vitest'
import { LATEST_VERSION } from '../../src/server/platform/db/migrate.js'
import { cleanUpLater } from '../support/clean-up.js'
import { newDeployment, runProcess, spawnServer } from '../support/process.js'
import { databases, inDatabase, newDatabase } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signedMessage } from '../support/wallet.js'

test('all bad settings are listed at once', async () => {
  const env = {
    NODE_ENV: 'production',
    PORT: 'eighty',
    JWT_ALGORITHM: 'none',
    DATABASE_URL: 'mysql://a:hunter2@localhost',
  }
  const { status, stderr } = await runProcess(['serve'], { env })
  expect(status).toBe(1)
  expect([...stderr.matchAll(/^ {2}- (\w+) .*Example: /gm)].map((match) => match[1]).sort()).toEqual([
    'BASE_URL',
    'DATABASE_URL',
    'JWT_ALGORITHM',
    'PORT',
    'SESSION_ENCRYPTION_KEY',
    'WEB3_ALLOWED_SIWE_ORIGINS',
  ])
  expect(stderr).not.toContain('hunter2')
})

test('a port in use is named, with the fix', async () => {
  const other = createServer().listen(0, '127.0.0.1')
  await once(other, 'listening')
  cleanUpLater(() => other.close())
  const { port } = other.address() as AddressInfo
  expect(await runProcess(['serve'], { env: { PORT: String(port) } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`127.0.0.1:${port}: another program is using that port. Set PORT`),
  })
})

test('the server outlives the reader of its log', async () => {
  const server = await spawnServer()
  server.child.stdout.destroy()
  for (const _ of [1, 2]) expect(await server.me()).toMatchObject({ errorCode: 'UNAUTHORIZED' })
  expect(await server.kill('SIGTERM')).toMatchObject({ status: 0 })
})

describe.each(databases)('on %s', (kind) => {
  test('a database from a newer release is refused untouched', async () => {
    const env = newDeployment(kind)
    await runProcess(['migrate'], { env })
    await inDatabase(env, async (db) => {
      await db
        .insertInto('siwegate_migrations')
        .values({ version: LATEST_VERSION + 1, applied_at: 0 })
        .execute()
      await db.insertInto('counters').values({ id: 'expired', count: 1, expires_at: 0 }).execute()
    })
    const contents = () =>
      inDatabase(env, (db) =>
        Promise.all(
          ['siwegate_migrations', 'counters', 'signing_keys'].map((table) =>
            db.selectFrom(table).selectAll().execute(),
          ),
        ),
      )
    const before = await contents()

    for (const line of ['serve', 'migrate', 'doctor', 'keys rotate --revoke-old']) {
      const { status, stdout, stderr } = await runProcess(line.split(' '), { env })
      expect(status, line).toBe(1)
      expect(stdout + stderr).toContain('from a newer release')
    }
    expect(await contents()).toEqual(before)
  })

  test('SIGTERM closes idle connections, answers the sign-in under way, and exits with 0', async () => {
    const server = await spawnServer({ env: newDatabase(kind) })
    const port = Number(server.env.PORT)
    async function open() {
      const socket = connect(port, '127.0.0.1').setEncoding('utf8')
      const seen = { text: '' }
      socket.on('data', (text) => {
        seen.text += text
      })
      await once(socket, 'connect')
      return { socket, seen, closed: once(socket, 'close') }
    }
    const [unused, keptAlive, busy] = [await open(), await open(), await open()]
    keptAlive.socket.write('GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n')

    const body = JSON.stringify({
      query:
        'mutation($message: String!, $signature: String!) { authenticateWithSiwe(message: $message, signature: $signature) { success } }',
      variables: await signedMessage(server, newWallet()),
    })
    busy.socket.write(
      `POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\nExpect: 100-continue\r\n\r\n`,
    )
    await waitFor(() => busy.seen.text.includes('100 Continue') && keptAlive.seen.text.includes('200 OK'))

    server.child.kill('SIGTERM')
    // Had these waited for the drain's deadline, the busy connection would be cut off with them.
    await Promise.all([unused.closed, keptAlive.closed])
    await expect(open()).rejects.toMatchObject({ code: 'ECONNREFUSED' })
    busy.socket.write(body)
    await busy.closed
    expect(busy.seen.text).toMatch(/connection: close.*"success":true/is)
    expect(await server.exited).toMatchObject({ status: 0, stderr: '' })
  })
})

test('after a clean stop the SQLite file alone holds everything', async () => {
  const env = newDatabase('sqlite')
  const server = await spawnServer({ env })
  const { message } = await signedMessage(server, newWallet())
  await server.kill('SIGTERM')
  const nonce = /Nonce: (\w+)/.exec(message)?.[1] ?? 'no nonce'
  expect(readFileSync(env.DATABASE_URL.slice('sqlite:'.length)).includes(nonce)).toBe(true)
})
