import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { COMMANDS } from '../../src/cli/commands.js'
import { LATEST_VERSION } from '../../src/server/platform/db/migrate.js'
import { runCli, runJson } from '../support/cli.js'
import { addressNumber } from '../support/import.js'
import { queryPostgres } from '../support/postgres.js'
import { DOMAIN, newDeployment, runProcess, runProcessJson } from '../support/process.js'
import { databases, inDatabase, newDatabase, startServer, tempDirectory } from '../support/server.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

test('help names every command, and each level has its own', async () => {
  const top = await runProcess(['--help'])
  expect(top.status).toBe(0)
  for (const { name } of COMMANDS) expect(top.stdout).toContain(`  ${name} `)
  expect((await runProcess([])).stdout).toBe(top.stdout)

  const group = await runProcess(['users', '-h'])
  expect(group.stdout).toContain('users export [file]')
  expect(group.stdout).not.toContain('keys rotate')
  expect((await runProcess(['help', 'keys', 'rotate'])).stdout).toContain('--revoke-old')
  expect((await runProcessJson(['users', 'show', '--help'])).data.help).toContain(
    'Usage: siwegate users show <user>',
  )
})

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
  expect((await runProcess(['--version'])).stdout).toBe(`${version}\n`)
  expect((await runProcessJson(['--version'])).data).toEqual({ version })
})

test.each([
  ['sevre', 'There is no command "sevre". See `siwegate --help`.'],
  ['users purge', 'There is no command "users purge". See `siwegate users --help`.'],
  ['keys', '`keys` needs one of: list, rotate.'],
  ['users show', 'needs <user>'],
  ['users show 1 2', 'Unexpected argument "2"'],
  ['users show bob', '"bob" is not a user id, a wallet address or an email address'],
  ['keys rotate --revoke', 'There is no option "--revoke"'],
  ['keys rotate --revoke-old=no', '--revoke-old takes no value'],
  ['users list --limit 0', '--limit must be a whole number from 1'],
])('`%s` is a usage error', async (line, message) => {
  expect(await runProcessJson(line.split(' '))).toMatchObject({
    status: 2,
    stdout: '',
    error: { code: 'USAGE', message: expect.stringContaining(message) },
  })
})

test('a failure is plain text on standard error, or JSON with --json', async () => {
  const env = { PORT: 'eighty' }
  const plain = await runProcess(['migrate'], { env })
  expect(plain).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^Fix these settings:\n.*PORT/),
  })
  expect((await runProcessJson(['serve'], { env })).error).toEqual({
    code: 'SETUP',
    message: plain.stderr.trim(),
  })
})

test('only serve, migrate and import create a database', async () => {
  const directory = tempDirectory()
  for (const line of [
    'users list',
    'users show 1',
    'users disable 1',
    'users export out',
    'keys list',
    'keys rotate --revoke-old',
  ]) {
    const { status, error } = await runJson(line.split(' '), { directory })
    expect([status, error.code], line).toEqual([1, 'SETUP'])
    expect(error.message).toContain('There is no siwegate database')
  }
  expect(readdirSync(directory)).toEqual([])

  const env = newDatabase('postgres')
  expect((await runJson(['users', 'list'], { env })).error.message).toContain('There is no siwegate database')
  expect(
    await queryPostgres(
      env.DATABASE_URL,
      `select 1 from pg_namespace where nspname = '${env.DATABASE_SCHEMA}'`,
    ),
  ).toEqual([])
})

test('every command that is not `serve` does its work as a process, and then ends by itself', async () => {
  const directory = tempDirectory()
  writeFileSync(join(directory, 'roles.json'), JSON.stringify({ member: [{ list: 'members.txt' }] }))
  writeFileSync(join(directory, 'members.txt'), 'ada@example.com\n')
  const env = { ...newDeployment('postgres'), ROLES_FILE: 'roles.json' }
  const server = await startServer({ directory, settings: env, onEvent() {} })
  const { token } = await signIn(server, newWallet(), { domain: DOMAIN })
  await linkWallet(server, token, newWallet(), { domain: DOMAIN })
  const [session] = await server.sessions(token)
  const { authMethods } = await server.me(token)
  await server.stop()

  const lines = [
    'migrate',
    'doctor',
    'users list',
    'users show 1',
    'roles check 1',
    `users end-session ${session.id}`,
    'users end-sessions 1',
    `users remove-method ${authMethods[1].id}`,
    'users disable 1',
    'users enable 1',
    'users export users.jsonl',
    'users import --from csv',
    `users release ${addressNumber(1)} --delete-account`,
    'users delete 1',
    'webhooks retry',
    'webhooks off function',
    'keys rotate',
    'keys list',
  ]
  const untried = COMMANDS.filter(({ name }) => !lines.some((line) => `${line} `.startsWith(`${name} `)))
  expect(untried.map(({ name }) => name)).toEqual(['serve'])
  const input = `wallet\n${addressNumber(1)}\n`
  for (const line of lines) {
    const { status, data, stderr } = await runProcessJson(line.split(' '), { env, directory, input })
    expect([status, typeof data], `${line}: ${stderr}`).toEqual([0, 'object'])
  }
})

describe.each(databases)('migrate on %s', (kind) => {
  test('creates the tables, and then has nothing to do', async () => {
    const env = newDatabase(kind)
    expect((await runJson(['migrate'], { env })).data).toEqual({ from: 0, to: LATEST_VERSION })
    expect((await runCli(['migrate'], { env })).stdout).toContain('is up to date')
    expect((await runJson(['users', 'list'], { env })).data).toEqual({ users: [], next: null })
  })

  test("leaves another program's tables as they were", async () => {
    const env = newDatabase(kind)
    const tables = await inDatabase(env, async (db) => {
      if (kind === 'postgres') await db.schema.createSchema(env.DATABASE_SCHEMA).execute()
      await db.schema.createTable('sessions').addColumn('theirs', 'text').execute()
      const { status, error } = await runJson(['migrate'], { env })
      expect([status, error.code]).toEqual([1, 'SETUP'])
      expect(error.message).toMatch(/sessions.*already exists.*of its own/)
      return db.introspection.getTables()
    })
    expect(tables.filter(({ schema }) => schema === env.DATABASE_SCHEMA).map(({ name }) => name)).toEqual([
      'sessions',
    ])
  })
})

test('a PostgreSQL user without rights is told what it needs, and owning the schema is enough', async () => {
  const { DATABASE_URL: adminUrl, DATABASE_SCHEMA: name } = newDatabase('postgres')
  await queryPostgres(adminUrl, `create role ${name} login`)
  const env = { DATABASE_URL: adminUrl.replace('postgres@', `${name}@`), DATABASE_SCHEMA: name }
  expect((await runJson(['migrate'], { env })).error).toEqual({
    code: 'SETUP',
    message: expect.stringMatching(/permission denied.*owner of the schema/),
  })
  expect((await runJson(['doctor'], { env })).data.checks).toContainEqual(
    expect.objectContaining({ status: 'fail', fix: expect.stringContaining(`create schema "${name}"`) }),
  )

  await queryPostgres(adminUrl, `create schema ${name} authorization ${name}`)
  expect((await runCli(['migrate'], { env })).status).toBe(0)
})
