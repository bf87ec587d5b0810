import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { SMTPServer } from 'smtp-server'
import { describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { ENCRYPTION_KEY, newDeployment, runProcess, runProcessJson, spawnServer } from '../support/process.js'
import { databases, newDatabase, startServer, tempDirectory } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { freePort } from '../support/wait.js'

async function doctor(env: Record<string, string>, directory?: string) {
  const result = await runProcessJson(['doctor'], { env, directory })
  const about = (name: string) => result.data.checks.filter(({ check }) => check === name)
  return { ...result, about }
}

const finding = (status: string, detail: string) => ({ status, detail: expect.stringContaining(detail) })

test('in an empty folder it passes and creates nothing', async () => {
  const directory = tempDirectory()
  const { status, stdout } = await runProcess(['doctor'], { directory })
  expect(status).toBe(0)
  expect(stdout).toMatch(/warn +database: .* is not set up yet\.\n +Fix: /)
  expect(readdirSync(directory)).toEqual([])
})

test('it leaves a SQLite database as it found it', async () => {
  const server = await spawnServer()
  await server.kill('SIGTERM')
  const folder = join(server.directory, '.siwegate')
  const files = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')])
  const before = files()
  const { about } = await doctor({}, server.directory)
  expect(about('integrity')).toMatchObject([{ status: 'ok' }])
  expect(about('encryption key')).toMatchObject([finding('ok', 'opens the signing keys')])
  expect(files()).toEqual(before)
})

test('it lists all bad settings, and warns of risky ones', async () => {
  const bad = await doctor({ PORT: '0', SESSION_ENCRYPTION_KEY: 'hunter2' })
  expect([bad.status, bad.data.ok]).toEqual([1, false])
  expect(bad.about('settings')[0].detail).toMatch(/PORT must.*SESSION_ENCRYPTION_KEY must/s)
  expect(bad.stdout).not.toContain('hunter2')

  const risky = await doctor({ BASE_URL: 'https://auth.example.com' })
  expect(
    risky
      .about('settings')
      .map(({ fix }) => fix)
      .join(),
  ).toMatch(/NODE_ENV=production.*TRUST_PROXY/)
})

describe.each(databases)('on %s', (kind) => {
  test('it tells the right encryption key from a wrong one and from the previous one', async () => {
    const env = newDeployment(kind)
    await (await startServer({ settings: env })).stop()
    const healthy = await doctor(env)
    expect([healthy.status, healthy.data.ok]).toEqual([0, true])
    expect(healthy.about('database')).toMatchObject([finding('ok', 'storage version')])

    const changed = { ...env, SESSION_ENCRYPTION_KEY: 'k'.repeat(32) }
    const changing = await doctor({ ...changed, SESSION_ENCRYPTION_KEY_PREVIOUS: ENCRYPTION_KEY })
    expect(changing.about('encryption key')).toMatchObject([finding('warn', 'still sealed')])
    expect(changing.stdout).not.toContain(ENCRYPTION_KEY)
    const wrong = await doctor(changed)
    expect(wrong.status).toBe(1)
    expect(wrong.about('encryption key')).toMatchObject([finding('fail', 'is not the key')])
  })
})

test('it reports a file that is not SQLite, and a damaged one', async () => {
  const env = newDatabase('sqlite')
  const file = env.DATABASE_URL.slice('sqlite:'.length)
  await runProcess(['migrate'], { env })
  writeFileSync(file, readFileSync(file).fill(0xff, 4096, 8192))
  const damaged = await doctor(env)
  expect(damaged.status).toBe(1)
  expect(damaged.stdout).toMatch(/damaged|malformed/)

  writeFileSync(file, 'These are my notes. '.repeat(50))
  expect((await doctor(env)).about('database')).toMatchObject([finding('fail', 'not a database')])
})

test('it reports commits that are not durable, and a read-only connection', async () => {
  const env = newDatabase('postgres')
  expect((await doctor(env)).about('durability')).toMatchObject([finding('ok', 'PostgreSQL 17')])
  const options = encodeURIComponent('-c synchronous_commit=off -c default_transaction_read_only=on')
  const { about } = await doctor({ ...env, DATABASE_URL: `${env.DATABASE_URL}?options=${options}` })
  expect(about('durability')).toMatchObject([finding('warn', 'synchronous_commit off')])
  expect(about('database').at(-1)).toMatchObject(finding('fail', 'read-only'))
})

test('it gives up on a PostgreSQL that hangs, and keeps the password to itself', async () => {
  const proxy = await startDatabaseProxy(newDatabase('postgres').DATABASE_URL)
  proxy.hang()
  const { status, about, stdout } = await doctor({ DATABASE_URL: proxy.url.replace('@', ':hunter2@') })
  expect(status).toBe(1)
  expect(about('database')).toMatchObject([finding('fail', 'Check DATABASE_URL')])
  expect(stdout).not.toContain('hunter2')
})

test('it checks each RPC, and names only its host', async () => {
  const anvil = await startAnvil(31337)
  cleanUpLater(anvil.stop)
  const { status, about, stdout } = await doctor({
    WEB3_SUPPORTED_CHAINS: '1,10,31337',
    WEB3_RPC_31337: `${anvil.url}/?key=api-secret,http://127.0.0.1:${await freePort()}/api-secret`,
    WEB3_MAINNET_RPC: anvil.url,
    WEB3_RPC_TIMEOUT_MS: '30000',
  })
  expect(status).toBe(1)
  expect(about('rpc 31337')).toMatchObject([
    { status: 'ok' },
    { ...finding('fail', 'ECONNREFUSED'), fix: expect.stringContaining('URL number 2') },
  ])
  expect(about('rpc 1')).toMatchObject([finding('fail', 'serves chain 31337, not chain 1')])
  expect(about('rpc')).toMatchObject([finding('warn', 'No RPC for chain 10:')])
  expect(stdout).not.toContain('api-secret')
})

test('it logs in to SMTP, and sends nothing', async () => {
  let mails = 0
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ password }, _session, done) =>
      password === 'right' ? done(null, { user: 'app' }) : done(new Error(`${password} is wrong`)),
    onMailFrom: (_from, _session, done) => done(void mails++),
  })
  await once(smtp.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => smtp.close())
  const { port } = smtp.server.address() as AddressInfo
  const check = (password: string, at = port) =>
    doctor({ SMTP_URL: `smtp://app:${password}@127.0.0.1:${at}`, MAIL_FROM: 'login@example.com' })

  expect((await check('right')).about('smtp')).toMatchObject([{ status: 'ok' }])
  const refused = await check('hunter2')
  expect(refused.about('smtp')).toMatchObject([finding('fail', 'refused the login (535)')])
  expect(refused.stdout).not.toContain('hunter2')
  expect((await check('right', await freePort())).about('smtp')).toMatchObject([
    finding('fail', 'ECONNREFUSED'),
  ])
  expect(mails).toBe(0)
})
