import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { sql } from 'kysely'
import { describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { runCli, runJson } from '../support/cli.js'
import { installSafe } from '../support/contracts-safe.js'
import { createOutbox, signInByEmail } from '../support/email.js'
import { accountRows, addressNumber, importCsv } from '../support/import.js'
import { mergeWallet } from '../support/merge.js'
import { submitOAuth } from '../support/oauth.js'
import { newPerson, startStandIns } from '../support/oauth-stand-ins.js'
import { newDeployment, runProcessJson } from '../support/process.js'
import { databases, inDatabase, newDatabase, startServer, tempDirectory } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const claims = ({ token }) => decodeJwt(token)

describe.each(databases)('an import into %s', (database) => {
  async function startWithUser(options = {}) {
    const env = newDatabase(database)
    const server = await startServer({ ...options, settings: { ...env, ...options.settings } })
    const native = newWallet()
    return { env, server, native, nativeSignIn: await signIn(server, native) }
  }

  test('lets each user in by every method, with their old id in each token', async () => {
    const [mailer, standIns, person] = [createOutbox(), await startStandIns(), newPerson()]
    const hooks = { claims: () => ({ external_id: "the app's own" }) }
    const { env, server, nativeSignIn } = await startWithUser({
      mailer,
      hooks,
      settings: standIns.settings,
      fetch: standIns.fetch,
    })
    const [first, second, banned] = [newWallet(), newWallet(), newWallet()]
    const between = Array.from({ length: 2500 }, (_, index) => `n${index},${addressNumber(index)}`)
    const { data, stderr } = await importCsv(env, [
      'id,wallet,email,github,disabled',
      `ada,${first.address},Ada@Bücher.example`,
      ...between,
      `ada,${second.address},,${person.id}`,
      `banned,${banned.address},,,true`,
      'nobody',
    ])
    expect(data).toMatchObject({ users: 2502, methods: 2505, noWayIn: 1, walletsWithoutChain: 2503 })
    expect(stderr).toContain('{"progress":{"rows":')
    expect(data.ids.map(({ userId }) => userId)).toEqual([
      ...Array.from({ length: 2502 }, (_, i) => i + 2),
      null,
    ])
    expect(data.ids[0]).toEqual({ externalId: 'ada', userId: 2, status: 'imported', line: 2 })

    const byEmail = await signInByEmail(server, mailer, 'ada@bücher.example')
    const byWallet = await signIn(server, second, { chainId: 10 })
    for (const result of [
      byEmail,
      byWallet,
      await submitOAuth(server, await standIns.visit(server, 'GITHUB', person)),
      await server.refresh(byWallet.token),
      await linkWallet(server, byWallet.token, newWallet()),
    ])
      expect(claims(result)).toMatchObject({ userId: 2, external_id: 'ada' })
    expect(byEmail.web3Wallet).toBe(first.address.toLowerCase())
    expect((await signIn(server, banned)).errorCode).toBe('ACCOUNT_DISABLED')
    expect(claims(nativeSignIn).external_id).toBe("the app's own")
    expect(claims(await signIn(server))).toMatchObject({ userId: 2504, external_id: "the app's own" })
  })

  test('changes nothing in a dry run or a second run, and never brings back what was unlinked', async () => {
    const { env, server } = await startWithUser()
    const wallet = newWallet()
    const file = [
      'id,wallet,email,chain',
      `1,${wallet.address},ada@example.com,1`,
      `,${addressNumber(1)},,1`,
      `,${addressNumber(1)},,1`,
    ]
    const before = await accountRows(env)
    expect((await importCsv(env, file, '--dry-run')).data).toMatchObject({
      dryRun: true,
      users: 2,
      methods: 3,
    })
    expect(await accountRows(env)).toEqual(before)

    const { ids } = (await importCsv(env, file)).data
    const { token } = await signIn(server, wallet)
    await server.unlink(token, (await server.me(token)).authMethods[1].id)
    const after = await accountRows(env)
    expect(after.chains.map(({ chain_id }) => chain_id)).toEqual([1, 1, 1])
    expect((await importCsv(env, file)).data).toMatchObject({
      users: 0,
      alreadyPresent: 2,
      methodsNotAdded: 1,
      ids: ids.map((row) => ({ ...row, status: 'present' })),
    })
    expect(await accountRows(env)).toEqual(after)
  })

  test('makes no one user of strangers', async () => {
    const env = newDatabase(database)
    const onTwoChains = (id) => [
      'id,wallet,chain',
      `${id},${addressNumber(0)},1`,
      `${id},${addressNumber(0)},10`,
    ]
    expect((await importCsv(env, onTwoChains(''))).error).toMatchObject({
      code: 'CONFLICT',
      message: expect.stringMatching(/^Line 3: .* give both the same id/),
    })
    const holders = Array.from({ length: 100 }, (_, index) => `7,${addressNumber(index + 1)},`)
    expect((await importCsv(env, [...onTwoChains(7), ...holders])).error).toMatchObject({
      code: 'BAD_EXPORT',
      message: expect.stringMatching(
        /^Line 2: The id "7" has 101 methods, and an account may have 100\..*--ignore/,
      ),
    })
    expect((await accountRows(env)).users).toEqual([])
    const { data } = await importCsv(env, [...onTwoChains(7), ...holders.slice(1)])
    expect(data).toMatchObject({ users: 1, mostMethods: 100 })
    expect((await accountRows(env)).chains.map(({ chain_id }) => chain_id)).toEqual([1, 10])
  })

  test("takes no stranger's account for a user who is already here", async () => {
    const env = newDatabase(database)
    await importCsv(env, ['id,wallet,chain', `1,${addressNumber(1)},1`, `,${addressNumber(2)},10`])
    const otherSystem = ['id,wallet,chain', '1,,', `,${addressNumber(2)},8453`]
    expect((await importCsv(env, otherSystem, '--skip-taken')).data.ids).toMatchObject([
      { externalId: '1', status: 'no_way_in', userId: null },
      { status: 'taken', userId: null },
    ])
  })

  test('run again, finds merged users, and warns of a ban that it does not apply', async () => {
    const { env, server, nativeSignIn } = await startWithUser({ settings: { ACCOUNT_MERGE: 'on' } })
    const [first, second, third] = [newWallet(), newWallet(), newWallet()]
    const file = ['id,wallet,disabled', `a,${first.address}`, `b,${second.address}`, `c,${third.address}`]
    await importCsv(env, file)
    await mergeWallet(server, nativeSignIn.token, first)
    await mergeWallet(server, (await signIn(server, second)).token, third)
    const before = await accountRows(env)
    const banned = file.with(2, `b,${second.address},true`)
    expect((await importCsv(env, banned, '--skip-taken')).data).toMatchObject({
      ids: [{ status: 'present', userId: 1 }, { status: 'present', userId: 3 }, { status: 'taken' }],
      warnings: [expect.stringContaining('Not disabled, because they are already here: 1 user.')],
    })
    expect(await accountRows(env)).toEqual(before)
  })

  test('lists every clash and bad value with its line, and imports nothing', async () => {
    const { env, native } = await startWithUser()
    await importCsv(env, ['id,wallet', `7,${addressNumber(7)}`])
    const before = await accountRows(env)
    const taken = ['id,wallet', `a,${addressNumber(1)}`, `b,${native.address}`, `7,${addressNumber(8)}`]

    const { status, error, stdout } = await importCsv(env, [...taken, `c,${addressNumber(1)}`, 'd,0x12'])
    expect({ status, stdout, code: error.code }).toEqual({ status: 1, stdout: '', code: 'BAD_EXPORT' })
    expect(error.message.split('\n')).toEqual([
      `Line 3: WEB3_WALLET "${native.address.toLowerCase()}" already belongs to user 1.`,
      'Line 4: The id "7" already belongs to user 2.',
      expect.stringMatching(/^Line 5: .* another user's, on line 2\./),
      expect.stringMatching(/^Line 6: .*"0x12"/),
      expect.stringMatching(/^Nothing was imported\. .*--skip-taken/),
    ])
    expect((await importCsv(env, taken)).error.code).toBe('CONFLICT')
    expect(await accountRows(env)).toEqual(before)

    expect((await importCsv(env, taken, '--skip-taken')).data).toMatchObject({
      users: 1,
      taken: 2,
      ids: [{ userId: 3 }, { status: 'taken', userId: null }, { status: 'taken', userId: null }],
    })
  })

  test("gives no deleted user's id again, and sends no events", async () => {
    const { env, server, nativeSignIn } = await startWithUser({
      // Nothing listens on port 1, so every delivery stays.
      settings: {
        WEBHOOK_URL: 'http://127.0.0.1:1/',
        WEBHOOK_SECRET: `whsec_${btoa('a secret that only this test uses')}`,
      },
    })
    await server.deleteAccount(nativeSignIn.token)
    expect((await importCsv(env, ['wallet', addressNumber(1)])).data.ids[0].userId).toBe(2)
    const deliveries = await server.db((db) =>
      db.selectFrom('deliveries').select('user_id').distinct().execute(),
    )
    expect(deliveries).toEqual([{ user_id: 1 }])
  })

  test('holds up no sign-in while it reads, and sees who signed in meanwhile', async () => {
    const { env, server } = await startWithUser()
    const wallet = newWallet()
    const child = spawn(process.execPath, ['dist/cli/main.js', 'users', 'import', '--from', 'csv'], { env })
    cleanUpLater(() => child.kill())
    let stderr = ''
    child.stderr.on('data', (text) => {
      stderr += text
    })
    const rows = Array.from({ length: 3000 }, (_, index) => addressNumber(index))
    child.stdin.write(['wallet,id', `${wallet.address},early`, ...rows, ''].join('\n'))
    await waitFor(() => stderr.includes('so far'))

    expect((await signIn(server, wallet)).success).toBe(true)
    child.stdin.end()
    expect((await once(child, 'close'))[0]).toBe(1)
    expect(stderr).toMatch(/Line 2: .* already belongs to user 2\./)
    expect((await accountRows(env)).users).toHaveLength(2)
  })

  test('keeps its external ids through an export', async () => {
    const [source, target] = [newDeployment(database), newDeployment(database)]
    await importCsv(source, ['id,wallet', `zoë?,${addressNumber(1)}`, `,${addressNumber(2)}`])
    const { stdout: input } = await runCli(['users', 'export'], { env: source })
    expect((await runCli(['users', 'import'], { env: target, input })).status).toBe(0)
    expect((await accountRows(target)).users.map(({ external_id }) => external_id)).toEqual(['zoë?', null])
  })
})

test('on PostgreSQL, a sign-in that commits between the check and the writing is a clash', async () => {
  const env = newDatabase('postgres')
  await runCli(['migrate'], { env })
  const identifier = addressNumber(1)
  const { importing } = await inDatabase(env, (db) =>
    db.transaction().execute(async (tx) => {
      const user = await tx
        .insertInto('users')
        .values({ created_at: 1, updated_at: 1 })
        .returning('id')
        .execute()
      const method = {
        id: 'm',
        user_id: user[0].id,
        type: 'WEB3_WALLET',
        identifier,
        has_key: 1,
        created_at: 1,
      }
      await tx.insertInto('user_auth').values(method).execute()
      const importing = importCsv(env, ['id,wallet', `a,${addressNumber(2)}`, `b,${identifier}`])
      const waiters = sql`select 1 from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))`
      await waitFor(async () => (await waiters.execute(tx)).rows.length > 0)
      return { importing }
    }),
  )
  expect((await importing).error).toMatchObject({
    code: 'CONFLICT',
    message: expect.stringMatching(/^Line 3/),
  })
  expect((await accountRows(env)).users).toHaveLength(1)
})

test('a contract opens an imported wallet only on a chain that an import has named', async () => {
  const owner = newWallet()
  const env = newDatabase('sqlite')
  const [base, optimism] = await Promise.all(
    [8453, 10].map(async (chainId) => {
      const anvil = await startAnvil(chainId)
      cleanUpLater(anvil.stop)
      const safe = await (await installSafe(anvil))([owner])
      await safe.deploy()
      return {
        url: anvil.url,
        chainId,
        address: safe.address,
        signMessage: ({ message }) => safe.sign(message),
      }
    }),
  )
  expect(optimism.address).toBe(base.address)
  const settings = {
    ...env,
    WEB3_RPC_8453: base.url,
    WEB3_RPC_10: optimism.url,
    WEB3_RPC_TIMEOUT_MS: '30000',
  }
  const server = await startServer({ settings })
  const signInOn = (safe) => signIn(server, safe, { chainId: safe.chainId })
  const file = ['id,wallet', `safe,${base.address}`]

  await importCsv(env, file)
  expect(await signInOn(optimism)).toMatchObject({
    errorCode: 'WALLET_CHAIN_MISMATCH',
    error: expect.stringContaining('imported without a chain'),
    chains: [],
  })
  const shown = async () => (await runCli(['users', 'show', '--external-id', 'safe'], { env })).stdout
  expect(await shown()).toContain('opens only to its key')
  expect((await importCsv(env, file, '--chain', 'base')).data.chainsAdded).toBe(1)
  expect((await importCsv(env, file, '--chain', '10')).data.chainsAdded).toBe(0)
  expect(await signInOn(optimism)).toMatchObject({
    errorCode: 'WALLET_CHAIN_MISMATCH',
    chains: ['eip155:8453'],
  })
  expect(await shown()).toContain('to a contract on chain 8453')
  expect(claims(await signInOn(base)).external_id).toBe('safe')
})

describe('the command', () => {
  test("prints the doc's table of ids for the doc's CSV, and its counts apart", async () => {
    const [input, table] = [...readFileSync('docs/import.md', 'utf8').matchAll(/```csv\n([^`]*)/g)].map(
      ([, text]) => text,
    )
    const { stdout, stderr } = await runCli(['users', 'import', '--from', 'csv'], { input })
    expect(stdout).toBe(table)
    expect(stderr).toMatch(/^Column "id": id\n.*one user gets: 4\nImported 2 users and 5 methods/s)
    expect(stderr).toContain('only ways in are not turned on: 1')
  })

  test('takes --map and --ignore several times, and says what it took', async () => {
    const file = [
      'Nr,Portefeuille,Saldo,id,gesperrt',
      `a,${addressNumber(1)},1,7,1`,
      `b,${addressNumber(2)},1,7,0`,
    ]
    const maps = ['--map', 'id=nr', '--map=wallet=Portefeuille', '--map', 'banned=5']
    const env = newDatabase('sqlite')
    const { data, stderr } = await importCsv(env, file, ...maps, '--ignore', 'saldo', '--ignore', 'id')
    const columns = [
      { name: 'Nr', takenFor: 'id' },
      { name: 'Portefeuille', takenFor: 'wallet' },
      { name: 'gesperrt', takenFor: 'disabled' },
    ]
    expect(JSON.parse(stderr.split('\n')[0])).toEqual({ plan: { columns, mostMethods: 1 } })
    expect(data).toMatchObject({ users: 2, columns, warnings: [] })
    expect((await accountRows(env)).users.map(({ disabled_at }) => disabled_at !== null)).toEqual([
      true,
      false,
    ])
  })

  test('refuses a row of thousands of wallets on a small heap', async () => {
    const wallets = Array.from({ length: 9000 }, (_, index) => addressNumber(index))
    const env = { ...newDatabase('sqlite'), NODE_OPTIONS: '--max-old-space-size=256' }
    const input = `${wallets.map(() => 'wallet')}\n${wallets}`
    const { error } = await runProcessJson(['users', 'import', '--from', 'csv'], { env, input })
    expect(error).toEqual({ code: 'BAD_EXPORT', message: expect.stringContaining('It has 9,000 methods') })
  })

  test('prints no id as a formula', async () => {
    const ids = ['=1+1', '@SUM(1)', '+A1', '-A1', 'a;=1', '-5']
    const input = ['id,wallet', ...ids.map((id, index) => `${id},${addressNumber(index)}`)].join('\n')
    const { stdout } = await runCli(['users', 'import', '--from', 'csv', '--dry-run'], { input })
    expect(stdout.match(/^[^,\n]+/gm).slice(1)).toEqual(["'=1+1", "'@SUM(1)", "'+A1", "'-A1", '"a;=1"', '-5'])
  })

  test('counts a Privy user with only an embedded wallet, and a dry run creates no database', async () => {
    const file = join(tempDirectory(), 'auth.db')
    const embedded = { type: 'wallet', address: addressNumber(1), connector_type: 'embedded' }
    const { data } = await runJson(['users', 'import', '--from', 'privy', '--dry-run'], {
      env: { DATABASE_URL: `sqlite:${file}` },
      input: JSON.stringify({ data: [{ id: 'did:privy:1', linked_accounts: [embedded] }] }),
    })
    expect(data).toMatchObject({
      users: 1,
      noWayIn: 1,
      ids: [{ externalId: 'did:privy:1', status: 'no_way_in' }],
    })
    expect(existsSync(file)).toBe(false)
  })

  test.each([
    [['--dry-run'], 'USAGE', /needs --from/],
    [['--ignore', 'a'], 'USAGE', /needs --from/],
    [['--from', 'csv', '--map', 'Holder=wallet'], 'USAGE', /Ours are wallet, email/],
    [['--from', 'csv', '--map', 'id=a', '--map', 'id=b'], 'USAGE', /more than one column for id/],
    [['--from', 'xml'], 'USAGE', /csv or privy/],
    [['--from', 'csv', '--chain', 'eip155:0'], 'USAGE', /unknown chain/],
    [['--from', 'csv', '--accounts-only'], 'USAGE', /does not go with/],
    [['--from', 'csv', 'missing.csv'], 'SETUP', /missing\.csv/],
    [['--from', 'csv'], 'BAD_EXPORT', /quote \("\) on line 2/],
  ])('refuses %j', async (args, code, message) => {
    const { error } = await runJson(['users', 'import', ...args], { input: 'email\n"ada@example.com\n' })
    expect(error).toEqual({ code, message: expect.stringMatching(message) })
  })
})

test('Discord and Apple ids are imported only while that provider is on', async () => {
  const env = {
    ...newDatabase('sqlite'),
    OAUTH_DISCORD_CLIENT_ID: 'id',
    OAUTH_DISCORD_CLIENT_SECRET: 'secret',
  }
  const { data } = await importCsv(env, ['id,discord,apple', 'ada,1234567890123456789,001234.5e201aec.1321'])
  expect(data).toMatchObject({ users: 1, methods: 1, leftOut: { apple: 1 } })
  expect(data.warnings).toEqual(['APPLE ids are imported only while the OAUTH_APPLE_* settings are set.'])
})
