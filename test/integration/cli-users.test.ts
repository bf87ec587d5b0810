import { beforeAll, describe, expect, test } from 'vitest'
import { runCli, runJson } from '../support/cli.js'
import { createOutbox, linkEmail } from '../support/email.js'
import { spawnCli } from '../support/process.js'
import { databases, newDatabase, startServer, type TestServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

describe.each(databases)('users on %s', (kind) => {
  const outbox = createOutbox()
  const wallet = newWallet()
  let env: Record<string, string>
  let server: TestServer
  const users = (...args: string[]) => runJson(['users', ...args], { env })
  const ids = ({ data }) => data.users.map((user) => user.id)

  beforeAll(async () => {
    env = newDatabase(kind)
    server = await startServer({ settings: env, mailer: outbox })
    const { token } = await signIn(server, wallet)
    await linkEmail(server, outbox, token, 'ada@bücher.example')
    const others = Array.from({ length: 1200 }, (_, index) => ({
      created_at: 0,
      updated_at: 0,
      disabled_at: index % 400 === 0 ? 1 : null,
    }))
    await server.db((db) => db.insertInto('users').values(others).execute())
  })

  test('show finds a user by id, wallet or email, however they are written', async () => {
    const { data } = await users('show', '1')
    expect(data).toMatchObject({
      id: 1,
      disabledAt: null,
      methods: [
        { type: 'WEB3_WALLET', identifier: wallet.address.toLowerCase(), chains: null },
        { type: 'EMAIL', identifier: 'ada@xn--bcher-kva.example' },
      ],
      sessions: [{ authMethod: 'WEB3_WALLET' }],
    })
    expect((await users('show', wallet.address)).data).toEqual(data)
    expect((await users('show', 'Ada@Bücher.example')).data).toEqual(data)
    expect(await users('show', 'nobody@example.com')).toMatchObject({
      status: 1,
      error: { code: 'NOT_FOUND' },
    })
  })

  test("a user's text cannot steer the terminal", async () => {
    await server.db((db) => db.updateTable('user_auth').set({ label: 'a\u001b[2J\nb' }).execute())
    expect((await runCli(['users', 'show', '1'], { env })).stdout).toContain('a\uFFFD[2J\uFFFDb')
  })

  test('--json is in plain ASCII, whatever a user wrote', async () => {
    const label = 'a\u009b2J\u202e\u007fé🦊'
    await server.db((db) => db.updateTable('user_auth').set({ label }).execute())
    const [shown, listed] = [await users('show', '1'), await users('list', '--limit', '1')]
    expect(shown.stdout + listed.stdout).toMatch(/^[ -~\n]+$/)
    expect([shown.data, listed.data.users[0]].map(({ methods }) => methods[0].label)).toEqual([label, label])
  })

  test('show says so when it leaves sessions out', async () => {
    await server.db(async (db) => {
      const [row] = await db.selectFrom('sessions').selectAll().execute()
      await db
        .insertInto('sessions')
        .values(Array.from({ length: 1000 }, (_, id) => ({ ...row, id: `copy-${id}` })))
        .execute()
    })
    const { data } = await users('show', '1')
    expect([data.sessions.length, data.sessionCount]).toEqual([1000, 1001])
    expect((await runCli(['users', 'show', '1'], { env })).stdout).toContain(
      'Sessions (the newest 1000 of 1001):',
    )
    await server.db((db) => db.deleteFrom('sessions').where('id', 'like', 'copy-%').execute())
  })

  test('list gives everyone once, or a page and where to go on', async () => {
    const all = await users('list')
    expect(ids(all)).toEqual(Array.from({ length: 1201 }, (_, index) => index + 1))
    expect(all.data.next).toBeNull()

    const page = await users('list', '--after', '10', '--limit', '2')
    expect([ids(page), page.data.next]).toEqual([[11, 12], 12])
    const disabled = await users('list', '--disabled', '--limit=3')
    expect([ids(disabled), disabled.data.next]).toEqual([[2, 402, 802], null])

    const { stdout } = await runCli(['users', 'list', '--limit', '1'], { env })
    expect(stdout).toMatch(
      new RegExp(`\n1 .* enabled +${wallet.address.toLowerCase()}, ada@.*\n.*--after 1\n$`),
    )
  })

  test('a closed pipe ends a list quietly, and an export with a failure', async () => {
    const list = spawnCli(['users', 'list'], { env })
    list.child.stdout.destroy()
    expect(await list.exited).toMatchObject({ status: 0, stderr: '' })

    const exporting = spawnCli(['users', 'export'], { env })
    exporting.child.stdout.destroy()
    expect(await exporting.exited).toMatchObject({
      status: 1,
      stderr: 'The export is incomplete: its reader stopped reading.\n',
    })
  })

  test('disable ends the sessions and refuses sign-ins; enable revives no token', async () => {
    const { token } = await signIn(server, wallet)
    const bystander = await signIn(server)
    expect((await users('enable', '1')).data).toEqual({
      id: 1,
      disabled: false,
      changed: false,
      sessionsEnded: 0,
    })

    expect((await users('disable', wallet.address)).data).toEqual({
      id: 1,
      disabled: true,
      changed: true,
      sessionsEnded: 2,
    })
    expect(await server.validate(token)).toMatchObject({ valid: false })
    expect(await server.validate(bystander.token)).toMatchObject({ valid: true })
    expect(await signIn(server, wallet)).toMatchObject({ errorCode: 'ACCOUNT_DISABLED' })
    expect((await runCli(['users', 'disable', '1'], { env })).stdout).toBe('User 1 is already disabled.\n')

    expect((await users('enable', '1')).data).toMatchObject({ disabled: false, changed: true })
    expect(await server.validate(token)).toMatchObject({ valid: false })
    expect(await server.validate((await signIn(server, wallet)).token)).toMatchObject({
      valid: true,
      userId: 1,
    })
  })

  test('--external-id names an imported user, even by a number that is also an id', async () => {
    await server.db((db) => db.updateTable('users').set({ external_id: '1' }).where('id', '=', 3).execute())
    expect((await users('show', '1', '--external-id')).data).toMatchObject({ id: 3, externalId: '1' })
    expect((await runCli(['users', 'show', '3'], { env })).stdout).toContain('\nExternal id: 1\n')
    expect((await users('disable', '--external-id', '1')).data).toMatchObject({ id: 3, changed: true })
    expect((await users('delete', '--external-id', '2')).error).toEqual({
      code: 'NOT_FOUND',
      message: 'No user has the external id "2".',
    })
  })

  test("an embedding app's own WEBHOOK_URL and ADMIN_API_KEY stop no command", async () => {
    const shared = { ...env, WEBHOOK_URL: 'http://localhost/chat', ADMIN_API_KEY: 'short' }
    for (const args of [
      ['migrate'],
      ['users', 'enable', '1'],
      ['users', 'import', '--from', 'csv', '--dry-run'],
    ])
      expect(await runJson(args, { env: shared, input: 'id,wallet' })).toMatchObject({
        status: 0,
        stderr: '',
      })
  })

  test('end-sessions logs a user out, and delete removes the account', async () => {
    const leaver = newWallet()
    const { token } = await signIn(server, leaver)
    const { userId: id } = await server.validate(token)
    expect((await users('end-sessions', leaver.address)).data).toEqual({ id, sessionsEnded: 1 })
    expect(await server.validate(token)).toMatchObject({ valid: false })

    await signIn(server, leaver)
    expect((await runCli(['users', 'delete', String(id)], { env })).stdout).toBe(
      `Deleted user ${id} and ended 1 session.\n`,
    )
    expect((await users('show', leaver.address)).error).toMatchObject({ code: 'NOT_FOUND' })
  })
})
