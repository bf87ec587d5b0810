import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { zeroAddress } from 'viem'
import { describe, expect, test } from 'vitest'
import { runCli, runJson } from '../support/cli.js'
import { deployContract } from '../support/contracts.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { movableClock, newDatabase, startServer, tempDirectory } from '../support/server.js'
import { rolesOf, startTokenChain } from '../support/tokens.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'

const base = await startTokenChain(8453)

/** A folder with `config/roles.json`, so that a list's path is shown to be relative to that file. */
function withFiles(roles: object | string, lists: Record<string, string> = {}) {
  const directory = tempDirectory()
  mkdirSync(join(directory, 'config'))
  const path = (name: string) => join(directory, 'config', name)
  const write = (name: string, content: object | string) =>
    writeFileSync(path(name), typeof content === 'string' ? content : JSON.stringify(content))
  for (const [name, content] of Object.entries({ 'roles.json': roles, ...lists })) write(name, content)
  const settings = { ROLES_FILE: 'config/roles.json', WEB3_RPC_TIMEOUT_MS: '30000', ...base.settings }
  return { directory, settings, write, path }
}

test('an email address on a list counts only as a linked EMAIL method', async () => {
  const mailer = createOutbox()
  const { directory, settings } = withFiles(
    { team: [{ list: 'team.csv' }] },
    { 'team.csv': 'Ada@Example.com\n' },
  )
  const server = await startServer({ directory, settings, mailer })
  const { token } = await signIn(server)
  const { id } = await server.me(token)
  const impostor = {
    id: 'x',
    user_id: id,
    type: 'OIDC',
    identifier: 'ada@example.com',
    has_key: 0,
    created_at: 0,
  }
  await server.db((db) => db.insertInto('user_auth').values(impostor).execute())
  expect(await rolesOf(server, token)).toEqual([])

  await linkEmail(server, mailer, token, 'ada@example.com')
  expect(await rolesOf(server, token)).toEqual(['team'])
  expect(decodeJwt((await signInByEmail(server, mailer, 'ada@example.com')).token).roles).toEqual(['team'])
})

test('changed files take effect while it runs, and a broken one keeps its last good content', async () => {
  const wallet = newWallet()
  const roles = { a: [{ list: 'a.txt' }], b: [{ list: 'b.txt' }] }
  const { directory, settings, write, path } = withFiles(roles, { 'a.txt': wallet.address, 'b.txt': '' })
  const clock = movableClock()
  const server = await startServer({ directory, settings, clock })
  const { token } = await signIn(server, wallet)
  const comesTo = (expected: string) =>
    waitFor(async () => (await rolesOf(server, token)).join() === expected)
  const complains = (text: string) =>
    waitFor(() =>
      server.logs.some(({ event, reason }) => event === 'roles_not_reloaded' && reason.includes(text)),
    )

  write('a.txt', `${newWallet().address}\n0x12\n`)
  write('b.txt', wallet.address)
  await complains('a.txt, which has no wallet or email address on line 2 ("0x12")')
  await comesTo('a,b')

  rmSync(path('b.txt'))
  write('roles.json', '{ "a": [')
  await complains('b.txt, which does not exist')
  await complains('is not valid JSON')
  expect(await rolesOf(server, token)).toEqual(['a', 'b'])

  await base.givePass(wallet)
  write('a.txt', '')
  write('roles.json', { ...roles, c: [base.pass] })
  await comesTo('a,b,c')
  await complains('a.txt has no members')
  clock.advance(60)
  await comesTo('b,c')
})

test('a list that loses its last member counts as empty, whatever its header', async () => {
  const wallet = newWallet()
  const { directory, settings, write } = withFiles(
    { team: [{ list: 'team.csv' }] },
    { 'team.csv': `Name,Wallet (no ENS)\nAda,${wallet.address}\n` },
  )
  const clock = movableClock()
  const server = await startServer({ directory, settings, clock })
  const { token } = await signIn(server, wallet)
  write('team.csv', 'Name,Wallet (no ENS)\n')
  await waitFor(() => server.logs.some(({ reason }) => reason?.includes('team.csv has no members')))
  expect(await rolesOf(server, token)).toEqual(['team'])
  clock.advance(60)
  await waitFor(async () => (await rolesOf(server, token)).length === 0)
})

test('a rule that came before its list takes effect once the list is there', async () => {
  const wallet = newWallet()
  const { directory, settings, write } = withFiles({})
  const server = await startServer({ directory, settings })
  const { token } = await signIn(server, wallet)
  write('roles.json', { team: [{ list: 'team.csv', column: 2 }] })
  await waitFor(() => server.logs.some(({ reason }) => reason?.includes('team.csv, which does not exist')))
  write('team.csv', `${newWallet().address},${wallet.address}\n`)
  await waitFor(async () => (await rolesOf(server, token)).length > 0)
  expect(await rolesOf(server, token)).toEqual(['team'])
})

describe('the start stops', () => {
  const { pass, coin, item } = base
  const mistyped = `0x${'aB'.repeat(20)}`

  test.each([
    [{ r: [pass, { ...pass, erc721: '0x12' }] }, 'role "r", rule 2 has a bad contract'],
    [{ r: [{ ...pass, erc721: mistyped }] }, 'wrong ERC-55 checksum'],
    [{ r: [{ all: [pass, { ...coin, minimum: 5 }] }] }, 'role "r", rule 1.2 has the field "minimum"'],
    [{ r: [{ all: [] }] }, 'rule 1 needs a list of one or more rules'],
    [{ r: [{ ...pass, ...coin }] }, 'has both "erc721" and "erc20"'],
    [{ r: [{ erc721: pass.erc721 }] }, 'needs a "chain"'],
    [{ r: [{ ...pass, chain: 'bsae' }] }, 'unknown chain "bsae"'],
    [{ r: [{ ...pass, chain: 1 }] }, 'needs an RPC for chain 1: set WEB3_RPC_1'],
    [{ r: [item] }, 'needs the token\'s "id"'],
    [{ r: [{ ...item, id: 2 ** 60 }] }, 'write it out in quotes'],
    [{ r: [{ ...coin, min: '1,000' }] }, 'needs a "min" such as "1000.5", not "1,000"'],
    [{ r: [{ ...coin, min: '0.0' }] }, 'a "min" of zero'],
    [{ r: [{ ...pass, min: 1.5 }] }, 'needs a "min" such as 3'],
    [{ r: [{ members: ['ada.eth'] }] }, 'has the member "ada.eth"'],
    [{ r: [{ list: 'missing.csv' }] }, 'missing.csv, which does not exist'],
    [{ r: pass }, 'role "r" must have a list of rules'],
    [{ 'a,b': [] }, 'role "a,b" must be named with'],
    ['{\n"r": [],\n"r": []\n}', 'has "r" twice, again on line 3'],
    ['{\n"r": [] "s": []}', 'is not valid JSON on line 2'],
    ['{\n"r": [\n{ "members": [] },\n]\n}', 'is not valid JSON on line 3: nothing follows its last comma'],
    ['{\n"r": [],\n}', 'is not valid JSON on line 2: nothing follows its last comma'],
    ['{\n"r": [\nnone]}', 'is not valid JSON on line 3'],
    ['{}\n{}', 'is not valid JSON on line 2'],
    ['', 'it is empty'],
    ['[]', 'must hold an object of roles'],
  ])('at %j', async (roles, problem) => {
    const { directory, settings } = withFiles(roles)
    await expect(startServer({ directory, settings })).rejects.toThrow(problem)
  })

  test('at roles past a limit', async () => {
    const deep = `{"r":[${'{"all":['.repeat(5000)}${']}'.repeat(5000)}]}`
    await expect(startServer({ roles: JSON.parse(deep) })).rejects.toThrow('more than 64 levels deep')
    for (const [roles, limit] of [
      [deep, 'more than 64 levels deep on line 1'],
      [`{"r":[${'0,'.repeat(250_000)}0]}`, 'more than 250,000 values'],
    ]) {
      const { directory, settings } = withFiles(roles)
      await expect(startServer({ directory, settings })).rejects.toThrow(limit)
    }
  })

  test('at a REQUIRED_ROLE that nobody could have, and a missing file', async () => {
    const settings = { REQUIRED_ROLE: 'holder' }
    await expect(startServer({ settings })).rejects.toThrow('REQUIRED_ROLE needs ROLES_FILE')
    await expect(startServer({ settings, roles: { team: [] } })).rejects.toThrow('has no such role')
    await expect(startServer({ settings: { ROLES_FILE: 'no.json' } })).rejects.toThrow(
      'no.json) does not exist',
    )
  })
})

test("an app's own `roles` claim stays while roles are off, and cannot grant one while they are on", async () => {
  const hooks = { claims: () => ({ roles: ['admin'] }) }
  const off = await startServer({ hooks })
  const { token } = await signIn(off)
  expect(decodeJwt(token).roles).toEqual(['admin'])
  expect(await rolesOf(off, token)).toBeNull()
  expect(decodeJwt((await signIn(await startServer({ hooks, roles: { admin: [] } }))).token).roles).toEqual(
    [],
  )
})

test('`roles check` says which rules pass, and why the others do not', async () => {
  const [user, stranger] = [newWallet(), newWallet()]
  await base.moveCoins(user, 2_500_000n)
  await base.givePass(stranger)
  const roles = {
    core: [{ all: [{ list: 'team.csv' }, { ...base.coin, min: 3, name: 'COIN' }] }],
    holder: [base.pass, { ...base.pass, erc721: user.address }],
  }
  const { directory, settings } = withFiles(roles, { 'team.csv': user.address })
  const env = { ...settings, ...newDatabase('sqlite') }
  await signIn(await startServer({ directory, settings: env }), user)

  const { stdout } = await runCli(['roles', 'check', '1'], { directory, env })
  expect(stdout).toContain(
    [
      'core: not granted',
      `  pass  rule 1.1, be on team.csv: ${user.address.toLowerCase()} is on it`,
      '  FAIL  rule 1.2, hold at least 3 of COIN on Base: holds 2.5',
      '',
      'holder: cannot be told',
    ].join('\n'),
  )
  const { data } = await runJson(['roles', 'check', stranger.address], { directory, env })
  expect(data).toMatchObject({ userId: null, roles: [{ verdict: 'no' }, { role: 'holder', verdict: 'yes' }] })
  expect((await runJson(['roles', 'check', '2'], { directory, env })).error.code).toBe('NOT_FOUND')
})

test('`roles check` counts a smart wallet everywhere for REFUSED_ROLE, as a sign-in does', async () => {
  const wallet = newWallet()
  const listed = [{ members: [wallet.address] }]
  const { directory, settings } = withFiles({ banned: listed, team: listed })
  const env = { ...settings, ...newDatabase('sqlite') }
  const server = await startServer({ directory, settings: env })
  await signIn(server, wallet)
  await server.db((db) => db.updateTable('user_auth').set({ has_key: 0 }).execute())
  const { data } = await runJson(['roles', 'check', '1'], {
    directory,
    env: { ...env, REFUSED_ROLE: 'banned' },
  })
  expect(data.roles).toMatchObject([
    { role: 'banned', verdict: 'yes' },
    { role: 'team', verdict: 'no' },
  ])
})

test('`doctor` notices a REFUSED_ROLE with no roles', async () => {
  const { data } = await runJson(['doctor'], { directory: tempDirectory(), env: { REFUSED_ROLE: 'banned' } })
  expect(data.checks.filter(({ check }) => check === 'roles')).toMatchObject([
    { status: 'warn', detail: 'REFUSED_ROLE is set, but ROLES_FILE is not.' },
  ])
})

test('`roles check` and `doctor` explain a call, a token that is too costly and odd NFTs', async () => {
  const wallet = newWallet()
  await base.moveCoins(wallet, 40n)
  const deploy = (name) => deployContract(base.anvil, `tokens.sol:${name}`)
  const [yesMan, punks, hybrid, heavy] = [
    await deploy('YesMan'),
    await deploy('Odd'),
    await deploy('Hybrid'),
    await deploy('Odd'),
  ]
  await hybrid.write('setDecimals', 18)
  await heavy.write('set', zeroAddress, 0, 22_000_000, 0)
  const isOwner = { chain: 8453, function: 'isOwner(address) returns (bool)' }
  const { directory, settings: env } = withFiles({
    calls: [
      {
        call: base.coin.erc20,
        chain: 8453,
        function: 'balanceOf(address) returns (uint256)',
        min: 100,
        name: 'a stake',
      },
      { ...isOwner, call: yesMan.address },
      { ...isOwner, call: base.coin.erc20 },
      {
        call: base.coin.erc20,
        chain: 8453,
        function: 'approve(address,uint) returns (bool)',
        args: ['$wallet', 1],
      },
    ],
    tokens: [punks, hybrid, heavy].map(({ address }) => ({ erc721: address, chain: 8453 })),
  })
  const [check, doctor] = await Promise.all([
    runJson(['roles', 'check', wallet.address], { directory, env }),
    runJson(['doctor'], { directory, env }),
  ])
  expect(check.data.roles[0].rules).toMatchObject([
    { verdict: 'no', needs: 'have a stake on Base', why: 'balanceOf gives 40, and "min" is 100' },
    { verdict: 'unknown', why: 'the contract answers isOwner with true for a random stranger' },
    { verdict: 'unknown', why: 'the contract reverts in isOwner, or gives no bool' },
    { verdict: 'unknown', why: expect.stringContaining('approve is no view function') },
  ])
  expect(doctor.data.checks.filter(({ check }) => check === 'contract')).toMatchObject(
    [
      ['ok', 'answers balanceOf, with zero for a random stranger'],
      ['fail', 'with true for a random stranger'],
      ['fail', 'reverts in isOwner'],
      ['fail', 'approve is no view function'],
      ['ok', 'counts whole tokens'],
      ['ok', 'only whole ones count'],
      ['fail', 'needs more gas for balanceOf'],
    ].map(([status, detail]) => ({ status, detail: expect.stringContaining(detail) })),
  )
})

test('`doctor` checks each contract and each list', async () => {
  const { coin, pass, item } = base
  const wrong = [
    { ...pass, erc721: newWallet().address },
    { ...pass, erc721: coin.erc20 },
    { ...coin, erc20: item.erc1155 },
  ]
  const roles = { good: [coin, pass, { ...item, id: 1 }, { list: 'team.csv' }], wrong }
  const { directory, settings } = withFiles(roles, { 'team.csv': 'name,email\nAda,ada@example.com\nBo,\n' })
  const { status, data } = await runJson(['doctor'], { directory, env: settings })
  const found = (name: string) =>
    data.checks.filter(({ check }) => check === name).map(({ status, detail }) => `${status}: ${detail}`)

  expect(status).toBe(1)
  expect(found('contract')).toEqual(
    [
      /^ok: .*an ERC20 token with 6 decimals/,
      /^ok: .*an ERC721 token/,
      /^ok: .*an ERC1155 token/,
      /^fail: In role "wrong", rule 1, .*does not answer as an ERC721 token does\./,
      /^fail: .*looks like an ERC20 token, not an ERC721 one/,
      /^fail: .*but looks like an ERC1155 one/,
    ].map((pattern) => expect.stringMatching(pattern)),
  )
  expect(found('list')).toEqual([
    expect.stringMatching(/^ok: .*1 member/),
    expect.stringMatching(/^warn: .*line 3/),
  ])
})
