import { once } from 'node:events'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { beforeAll, describe, expect, test } from 'vitest'
import { FORMAT_VERSION, RECORD_KINDS } from '../../src/server/core/transfer/format.js'
import { runCli, runJson } from '../support/cli.js'
import { createOutbox, linkEmail } from '../support/email.js'
import { DOMAIN, newDeployment, spawnCli } from '../support/process.js'
import { type DatabaseKind, databases, inDatabase, startServer, tempDirectory } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const at = { domain: DOMAIN }
const OTHER_KEY = 'another encryption key that only tests use'

/** Users 1 (wallet and email), 2 (disabled, with a contract wallet and GitHub) and 3 (deleted). */
async function populate(kind: DatabaseKind) {
  const env = newDeployment(kind)
  const outbox = createOutbox()
  const server = await startServer({ settings: env, mailer: outbox })
  const wallet = newWallet()
  const { token } = await linkEmail(
    server,
    outbox,
    (await signIn(server, wallet, at)).token,
    'ada@example.com',
  )
  await signIn(server, newWallet(), at)
  await server.deleteAccount((await signIn(server, newWallet(), at)).token)
  await server.db(async (db) => {
    await db.updateTable('users').set({ disabled_at: 1234 }).where('id', '=', 2).execute()
    const { id } = await db
      .updateTable('user_auth')
      .set({ has_key: 0 })
      .where('user_id', '=', 2)
      .returning('id')
      .executeTakeFirstOrThrow()
    await db
      .insertInto('wallet_chains')
      .values([10, 60138453056].map((chain_id) => ({ auth_id: id, chain_id })))
      .execute()
    const label = `Zoë 🦊 "O'Neil"\n\u2028`
    await db
      .insertInto('user_auth')
      .values({
        id: 'github',
        user_id: 2,
        type: 'GITHUB',
        identifier: '42',
        label,
        has_key: 0,
        created_at: 5,
      })
      .execute()
  })
  return { env, server, wallet, token }
}

/** Every column of every carried table, so that one which the export forgets shows. */
const contents = (env: Record<string, string>) =>
  inDatabase(env, async (db) => {
    const tables = {}
    for (const { table, key } of RECORD_KINDS) {
      tables[table] = await key
        .reduce((query, column) => query.orderBy(column), db.selectFrom(table).selectAll())
        .execute()
    }
    return tables
  })

test.each([
  ['sqlite', 'postgres'],
  ['postgres', 'sqlite'],
] as const)('a deployment moves from %s to %s, and nobody is logged out', async (from, to) => {
  const source = await populate(from)
  const file = join(tempDirectory(), 'users.jsonl')
  const totals = { users: 2, methods: 4, chains: 4, sessions: 2, signingKeys: 1 }
  const exported = await runJson(['users', 'export', file], { env: source.env })
  expect(exported.data).toEqual(totals)
  expect(exported.stderr).toContain('"progress"')
  expect(statSync(file).mode & 0o777).toBe(0o600)
  expect((await runJson(['users', 'export', file], { env: source.env })).error.code).toBe('CONFLICT')

  // The new server may be running already, with a signing key of its own.
  const env = newDeployment(to)
  const target = await startServer({ settings: env })
  expect((await runJson(['users', 'import', file], { env })).data).toEqual(totals)
  expect(await contents(env)).toEqual(await contents(source.env))
  expect((await runJson(['users', 'show', '2'], { env })).data.methods[1].chains).toEqual([
    1, 10, 60138453056,
  ])

  expect(await target.validate(source.token)).toMatchObject({ valid: true, userId: 1 })
  expect(await target.me((await signIn(target, source.wallet, at)).token)).toMatchObject({ id: 1 })
  expect(await target.me((await signIn(target, newWallet(), at)).token)).toMatchObject({ id: 4 })

  const before = await contents(env)
  expect(await runJson(['users', 'import', file], { env })).toMatchObject({
    status: 1,
    error: { code: 'CONFLICT' },
  })
  expect(await contents(env)).toEqual(before)
})

test.each(databases)('an export from %s is one snapshot, and sign-ins go on meanwhile', async (kind) => {
  const { env, server } = await populate(kind)
  await server.db(async (db) => {
    const users = await db
      .insertInto('users')
      .values(Array(2500).fill({ created_at: 1, updated_at: 1 }))
      .returning('id')
      .execute()
    const methods = users.map(({ id }) => ({
      id: `method-${id}`,
      user_id: id,
      type: 'GITHUB' as const,
      identifier: `id-${id}`,
      // Far more than a pipe holds, so the export has to wait for its reader.
      label: 'x'.repeat(1000),
      has_key: 0 as const,
      created_at: 1,
    }))
    await db.insertInto('user_auth').values(methods).execute()
  })
  const before = await contents(env)

  const exporting = spawnCli(['users', 'export'], { env })
  await once(exporting.child.stdout, 'data')
  exporting.child.stdout.pause()
  expect(await signIn(server, newWallet(), at)).toMatchObject({ success: true })
  expect(exporting.child.exitCode).toBeNull()
  exporting.child.stdout.resume()

  const target = newDeployment(kind)
  const imported = await runCli(['users', 'import', '-'], {
    env: target,
    input: (await exporting.exited).stdout,
  })
  expect(imported.stdout).toContain('Imported 2,502 users')
  expect(await contents(target)).toEqual(before)
})

describe('a file', () => {
  let source: Awaited<ReturnType<typeof populate>>
  // Header, key, 2 users, 4 methods, 2 chains, 2 sessions, end.
  let lines: string[]
  beforeAll(async () => {
    source = await populate('sqlite')
    lines = (await runCli(['users', 'export'], { env: source.env })).stdout.trimEnd().split('\n')
  })
  const edit = (number: number, change: object) =>
    lines.with(number - 1, JSON.stringify({ ...JSON.parse(lines[number - 1]), ...change }))

  const method = (type: string, identifier: string) => edit(5, { type, identifier })

  async function expectRefusal(kind: DatabaseKind, damaged: string[], message: RegExp) {
    const env = newDeployment(kind)
    expect(await runJson(['users', 'import'], { env, input: damaged.join('\n') })).toMatchObject({
      status: 1,
      error: { code: 'BAD_EXPORT', message: expect.stringMatching(message) },
    })
    expect(Object.values(await contents(env)).flat()).toEqual([])
  }

  test.each([
    ['cut between lines', () => lines.slice(0, 12), /^Line 12 .*cut short/],
    ['cut within a line', () => [...lines.slice(0, 10), lines[10].slice(0, 30)], /^Line 11 .*cut short/],
    ['missing a line', () => lines.toSpliced(9, 1), /^Line 14 .*chains/],
    ['followed by another', () => [...lines, ...lines], /^Line 16 .*after the end/],
    ['with a bad value', () => edit(4, { id: 2 ** 31 }), /^Line 4 .*"id" to be a whole number/],
    [
      'with a checksummed address',
      () => edit(5, { identifier: newWallet().address }),
      /^Line 5 .*lower case/,
    ],
    [
      'with a Unicode domain',
      () => method('EMAIL', 'ada@bücher.example'),
      /^Line 5 .*"ada@xn--bcher-kva.example"/,
    ],
    ['with a trailing space', () => method('EMAIL', 'ada@example.com '), /^Line 5 .*ends with a space/],
    ['with a letter lost in a pipe', () => method('EMAIL', 'jos??@example.com'), /^Line 5 .*ASCII pipe/],
    [
      'with a wallet that has no 0x',
      () => method('WEB3_WALLET', 'ab'.repeat(20)),
      /^Line 5 .*not a wallet address/,
    ],
    ['with a rounded wallet', () => method('WEB3_WALLET', '1.23e+47'), /^Line 5 .*spreadsheet/],
    ["with a provider's rounded id", () => method('GOOGLE', '1,08E+20'), /^Line 5 .*spreadsheet/],
    ['with an id rounded another way', () => method('GOOGLE', '1.23e20'), /^Line 5 .*spreadsheet/],
    ['with a time in seconds', () => edit(4, { created_at: 1797595200 }), /^Line 4 .*milliseconds/],
    ['with an unknown field', () => edit(5, { role: 'admin' }), /^Line 5 .*unknown field "role"/],
  ])('%s is refused by line, and nothing is imported', (_name, damage, message) =>
    expectRefusal('sqlite', damage(), message),
  )

  test.each(databases)(
    'with an identity twice, or a method of no user, is refused by line on %s',
    async (kind) => {
      const { type, identifier } = JSON.parse(lines[4])
      await expectRefusal(kind, edit(7, { type, identifier }), /^Line 7 .*repeats a method/)
      await expectRefusal(kind, edit(8, { user_id: 99 }), /^Line 8 .*whose user/)
    },
  )

  test.each([
    [
      'UTF-16LE and CRLF, as PowerShell writes',
      (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
    ['UTF-16BE with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['ASCII, by a pipe that turns all else into "?"', (text) => text.replace(/[^\0-\x7f]/g, '?')],
    ['lines that end in CR', (text) => text.replaceAll('\n', '\r')],
  ])('saved as %s is read whole', async (_name, save) => {
    const [env, file] = [newDeployment('sqlite'), join(tempDirectory(), 'users.jsonl')]
    writeFileSync(file, save(lines.join('\n')))
    expect((await runCli(['users', 'import', file], { env })).status).toBe(0)
    expect(await contents(env)).toEqual(await contents(source.env))
  })

  test('of version 1, which wrote "?" bare, keeps one with a warning and refuses two', async () => {
    const earlier = readFileSync('test/fixtures/exports/storage-v1.jsonl', 'utf8')
    const importWith = (local: string) =>
      runCli(['users', 'import', '--accounts-only'], {
        input: earlier.replace('"ada@xn--', `"${local}@xn--`),
      })
    expect(await importWith('who?')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Line 8 .*as it stands/),
    })
    expect(await importWith('jos??')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Line 8 .*as \\u003f\. Nothing/),
    })
  })

  test('carries any address that sign-in has ever stored', async () => {
    const { env, server } = await populate('sqlite')
    for (const identifier of ['what?@example.com', 'josé@example.com', 'ａｄａ@example.com']) {
      await server.db((db) =>
        db.updateTable('user_auth').set({ identifier }).where('type', '=', 'EMAIL').execute(),
      )
      const target = newDeployment('sqlite')
      await runCli(['users', 'import'], {
        env: target,
        input: (await runCli(['users', 'export'], { env })).stdout,
      })
      expect(await contents(target)).toEqual(await contents(env))
    }
  })

  test('that is no export of this release creates no database', async () => {
    const [directory, elsewhere] = [tempDirectory(), tempDirectory()]
    const importing = async (content?: string | Buffer) => {
      const file = join(elsewhere, 'file')
      if (content !== undefined) writeFileSync(file, content)
      return (await runJson(['users', 'import', file], { directory })).error.message
    }
    expect(await importing()).toMatch(/^ENOENT: no such file/)
    expect(await importing('')).toContain('the input is empty')
    expect(await importing(readFileSync('package.json'))).toContain(
      'is not what `siwegate users export` writes',
    )
    expect(await importing(gzipSync(lines.join('\n')))).toContain('not UTF-8')
    expect(await importing(Buffer.from('{"é":1}', 'latin1'))).toContain('legacy code page')
    expect(await importing(Buffer.from('\uFEFF{"a\ud800":1}', 'utf16le'))).toContain('not UTF-16')
    expect(await importing('x'.repeat(2 ** 21))).toContain('longer than 1 MiB')
    expect(await importing(edit(1, { version: FORMAT_VERSION + 1 }).join('\n'))).toContain(
      'from a newer release',
    )
    expect(readdirSync(directory)).toEqual([])
  })

  test('under another encryption key needs the old key, or --accounts-only', async () => {
    const input = `\uFEFF${lines.join('\r\n')}\r\n\r\n`
    const env = { ...newDeployment('postgres'), SESSION_ENCRYPTION_KEY: OTHER_KEY }
    expect((await runJson(['users', 'import'], { env, input })).error.message).toMatch(
      /line 2 .*--accounts-only/,
    )
    const { data } = await runJson(['users', 'import', '--accounts-only'], { env, input })
    expect(data).toMatchObject({ users: 2, sessions: 0, signingKeys: 0 })
    expect(await (await startServer({ settings: env })).validate(source.token)).toMatchObject({
      valid: false,
    })

    const changing = {
      ...newDeployment('sqlite'),
      SESSION_ENCRYPTION_KEY: OTHER_KEY,
      SESSION_ENCRYPTION_KEY_PREVIOUS: source.env.SESSION_ENCRYPTION_KEY,
    }
    expect((await runCli(['users', 'import'], { env: changing, input })).status).toBe(0)
    expect(await (await startServer({ settings: changing })).validate(source.token)).toMatchObject({
      valid: true,
    })
  })

  test('exported with --accounts-only has no keys or sessions', async () => {
    const { stdout } = await runCli(['users', 'export', '--accounts-only'], { env: source.env })
    const records = stdout
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line).record)
    expect([...new Set(records)]).toEqual(['user', 'method', 'chain', 'end'])
  })
})
