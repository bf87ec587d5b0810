import { describe, expect, test } from 'vitest'
import { WRITTEN_IDENTIFIERS } from '../../methods/index.js'
import { readCsv } from './csv.js'
import { Findings } from './findings.js'
import { readPrivy } from './privy.js'

const [A, B, C] = ['aa', 'bb', 'cc'].map((pair) => `0x${pair.repeat(20)}`)
const SOLANA = '7EcDhSYGxXyscszYEp35KHN8vvw3svAuLKTzXwCFLtV1'
const ADA = 'ada@example.com'

async function read(content, { map = [], ignore = [], source = readCsv } = {}) {
  const findings = new Findings()
  const context = { identifiers: WRITTEN_IDENTIFIERS, findings, defaultChainId: 10, choices: { map, ignore } }
  const entries = []
  for await (const entry of source([Buffer.from(content)], context)) entries.push(entry)
  findings.throwIfAnyProblem()
  const identifiers = entries.map(({ methods }) => methods.map(({ identifier }) => identifier))
  return { entries, identifiers, leftOut: Object.fromEntries(findings.leftOut), warnings: findings.warnings }
}

const refusal = (content, options?) =>
  read(content, options).then(
    () => 'accepted',
    (error) => `${error.code} ${error.message}`,
  )
const withColumn = (name, value) => `id,wallet,email,${name}\n1,${A},${ADA},${value}\n`

describe('a column that is not read', () => {
  const named = (advice, names) => names.split(' ').map((name) => [name, advice])

  test.each([
    ...named(
      '--map email_verified=',
      'is_email_verified verified ISEMAILVERIFIED emailVerifiedAt email_confirmed_at email_valid email_ok E-Mail-bestätigt vérifié verificado подтверждён 已验证',
    ),
    ...named(
      '--map disabled=',
      'is_banned isBanned ISBANNED ban banReason banned_until blocked locked_at suspended is_disabled deactivated inactive blacklisted deleted_at isDeleted removed purged_at del_flag is_spam archived gesperrt gelöscht supprimé désactivé bloqueado заблокирован 削除',
    ),
    ...named('--map enabled=', 'active is_active isEnabled active_flag login_enabled can_login'),
    ...named('Take out', 'unverified not_banned email_not_confirmed verification_token confirmation_sent_at'),
    ...named(
      '--ignore id too',
      'balance TokenBalance Quantity amount tokenId token_id nfts value count Saldo',
    ),
  ])('stops the import if it is named %s', async (name, advice) => {
    const message = await refusal(withColumn(name, 'true'))
    expect(message).toContain(`BAD_EXPORT The column "${name}" is not read`)
    expect(message).toContain(advice)
    expect(message).toContain(`--ignore ${name}`)
    expect((await read(withColumn(name, 'true'), { ignore: [name] })).identifiers).toEqual([[A, ADA]])
  })

  test('needs no flag if it is harmless', async () => {
    const names =
      'name,banner,bank,urban,last_active_at,block_number,blockchain,unlocked_levels,MFA enabled,access_token,updated_at,state,status,locale,owner_email,owner address,referrer wallet,Email?'
    const values = names.split(',').map(() => 'active')
    expect((await read(withColumn(names, values))).identifiers).toEqual([[A, ADA]])
  })

  test('stops the import at a role of banned, and at a ban that is named like an account of Privy', async () => {
    expect(await refusal(withColumn('role', 'banned'))).toMatch(/^BAD_EXPORT Line 2: .*--ignore role/)
    expect(await refusal(`ID,External Ethereum accounts,Banned account\n1,${A},true\n`)).toContain(
      '--map disabled="Banned account"',
    )
  })

  test('is known in a legacy code page, and is then named by its number', async () => {
    expect(await refusal(Buffer.from(withColumn('gelöscht', 1), 'latin1'))).toContain('--map disabled=4')
  })

  test('is named so that no shell runs it', async () => {
    expect(await refusal(withColumn('Is banned?', 1))).toContain('--ignore "Is banned?"')
    expect(await refusal(withColumn('banned $(id)', 1))).toContain('--ignore 4')
  })

  test.each(['banned', 'DELETED', 'unverified', 'pending_verification', 'inactive', 'rejected', 'false'])(
    'stops the import at a status of %s',
    async (status) => {
      expect(await refusal(withColumn('accountStatus', status))).toMatch(
        /^BAD_EXPORT Line 2: .*--ignore accountStatus/,
      )
    },
  )
})

describe('--map', () => {
  test.each([
    ['false', [A]],
    ['', [A]],
    ['FALSCH', [A]],
    ['TRUE', [A, ADA]],
    ['VRAI', [A, ADA]],
    ['2025-01-31 09:30:00+00', [A, ADA]],
  ])('reads %j as a verdict on the email address', async (value, identifiers) => {
    const map = [['email_verified', 'Confirmed At']]
    expect((await read(withColumn('confirmed_at', value), { map })).identifiers).toEqual([identifiers])
  })

  test('disables a user for any one column', async () => {
    const rows = [',,,1', 't,,,1', ',t,,1', ',,2025-01-31,1', ',,,0'].map((cells) => `${A},${cells}\n`)
    const map = [
      ['disabled', 'deleted_at'],
      ['enabled', 'active'],
    ]
    const { entries } = await read(`wallet,disabled,banned,deleted_at,active\n${rows.join('')}`, { map })
    expect(entries.map(({ disabled }) => disabled)).toEqual([false, true, true, true, true])
  })

  test('takes the place of the columns that are found by name', async () => {
    const map = [
      ['wallet', 'Besitzer'],
      ['id', '4'],
    ]
    const { entries, warnings } = await read(`Export\nuser_id,address,Besitzer,Nr\n1,${C},${A},7\n`, { map })
    expect(entries).toMatchObject([{ externalId: '7', methods: [{ identifier: A }] }])
    expect(warnings).toEqual(['These columns are not read: "user_id", "address".'])
  })

  test.each([
    [{ map: [['wallet', 'c']] }, /no column "c", which --map names\. It has "a", "b", "b"/],
    [{ ignore: ['9'] }, /no column "9", which --ignore names/],
    [{ map: [['wallet', 'b']] }, /more than one column "b"/],
    [{ map: [['wallet', 'a']], ignore: ['1'] }, /two uses/],
    [{}, /Line 1 has "a", "b", "b"\..*--map wallet=/],
  ])('is refused, or asked for: %j', async (options, cause) => {
    expect(await refusal(`a,b,b\n${A},${B},${C}\n`, options)).toMatch(cause)
  })
})

test.each([
  [`HolderAddress\n${A}\n`, [A]],
  [`OWNER_ADDRESS,token_address\n${A},${C}\n`, [A]],
  [`Timestamp,What is your wallet address?\n1,${A}\n`, [A]],
  [`Email Address,What's your ETH wallet?\n${ADA},${A}\n`, [ADA, A]],
  [`wallet,holder address\n${A},${C}\n`, [A]],
  [`email,user address,wallet owner\n${ADA},1 High Street,Ada\n`, [ADA]],
  [`user_address,user_email\n${A},${ADA}\n`, [A]],
  [`Your ETH wallet,Your Solana wallet\n${A},${SOLANA}\n`, [A, SOLANA]],
  [`Wallets\nwallet\n\\x${A.slice(2)}\n`, [A]],
])('a plain header counts where no better one does: %s', async (content, identifiers) => {
  expect((await read(content)).identifiers).toEqual([identifiers])
})

test('two plain headers are not chosen between', async () => {
  expect(await refusal(`Holder address,Owner address\n${A},${B}\n`)).toContain(
    '--map wallet="Holder address"',
  )
})

test("beside holders, an id is not guessed to be a user's", async () => {
  const content = `HolderAddress,id\n${A},1\n${B},1\n`
  const idsWith = async (options) =>
    (await read(content, options)).entries.map(({ externalId }) => externalId)
  expect(await refusal(content)).toMatch(/^BAD_EXPORT .*--ignore id.*--map id=id/)
  expect(await idsWith({ ignore: ['id'] })).toEqual([undefined, undefined])
  expect(await idsWith({ map: [['id', 'id']] })).toEqual(['1', '1'])
})

describe('a row', () => {
  test('with a wallet above the header is named', async () => {
    expect(await refusal(`Contract,${C}\nwallet\n${A}\n`)).toMatch(
      /^BAD_EXPORT .*wallet on line 1.*header on line 2/,
    )
  })

  test.each([
    'id,email,disabled\n2,bob@example.co',
    `id,wallet,disabled\n2,${A}`,
    'id,github,disabled\n1,77\n2,5832',
    'id,email,disabled\n"2","bob@example.co"',
  ])('that may be cut short is refused: %j', async (content) => {
    expect(await refusal(content)).toMatch(/^BAD_EXPORT Line \d: .*cut short/)
    expect(await refusal(`${content}\n`)).toBe('accepted')
  })

  test('that ends the file inside an email address is warned of', async () => {
    expect((await read('id,email\n2,bob@example.co')).warnings).toEqual([
      expect.stringContaining('no line end'),
    ])
  })

  test('that is taken for a comment or a total is counted and named', async () => {
    const { identifiers, leftOut, warnings } = await read(
      `id,wallet\n# 1 fan,${A}\n# a note\n2,${B}\nTotal,2\n`,
    )
    expect(identifiers).toEqual([[B]])
    expect(leftOut).toEqual({ 'row that is no user': 2 })
    expect(warnings).toEqual([expect.stringContaining('line 2 ("# 1 fan"), line 5 ("Total")')])
  })

  test("of totals does not become a provider's user", async () => {
    expect(await refusal('name,github\nCount Basie,7\nTotal Degen,8\nSumme:,7\nTotal users,2\n')).toMatch(
      /^BAD_EXPORT Line 4: .*totals.*\nLine 5: .*totals/,
    )
  })

  test.each([A, A.slice(2), `wallet-${A}`, SOLANA])('has no way in made up from %s', async (local) => {
    const { identifiers, leftOut } = await read(`id,wallet,email\n1,,${local}@wallet.example.com\n1,${A},\n`)
    expect(identifiers).toEqual([[], [A]])
    expect(leftOut).toEqual({ 'made-up email': 1 })
  })
})

test.each([readCsv, readPrivy])("the table of Privy's dashboard is read by %o", async (source) => {
  const table = [
    'ID|Created at|Custom metadata|Is guest|External Ethereum accounts|External Solana accounts|Embedded Ethereum accounts|Smart wallet accounts|Email account|Google account',
    `did:privy:1|Sat Jul 05 2025 21:31:25 GMT+0200 (CEST)|{"a":1,"b":2}|false||${SOLANA}|${B}|${C}|${ADA}|bo@example.com`,
    `did:privy:2|2025-07-06T00:00:00Z|{"a":1,"b":2}|false|${A}, ${B}|||||`,
  ]
  const content = Buffer.from(`\uFEFF${table.join('\r\n').replaceAll('|', '\t')}`, 'utf16le')
  const { entries, leftOut } = await read(content, { source })
  expect(entries).toMatchObject([
    {
      externalId: 'did:privy:1',
      createdAt: Date.parse('2025-07-05T19:31:25Z'),
      methods: [
        { identifier: SOLANA, chainId: undefined, keptByOldSystem: false },
        { identifier: ADA },
        { identifier: B, chainId: undefined, keptByOldSystem: true },
        { identifier: C, chainId: 10, keptByOldSystem: true },
      ],
    },
    { methods: [A, B].map((identifier) => ({ identifier, chainId: 10, keptByOldSystem: false })) },
  ])
  expect(leftOut).toEqual({ 'google account': 1 })
})

describe("Dynamic's CSV", () => {
  const header = (names) => [
    'user_id,user_email',
    ...names.split(' ').map((name) => `verified_credential_${name}`),
  ]

  test('gives only its verified credentials', async () => {
    const rows = [
      `1,typed@example.com,${A},eip155,`,
      `1,typed@example.com,,,${ADA}`,
      `2,,${SOLANA},SOL,`,
      '2,,bc1q,bip122,',
    ]
    const { entries, identifiers, leftOut } = await read(
      [header('address chain email'), ...rows, ''].join('\n'),
    )
    expect(entries.map(({ externalId }) => externalId)).toEqual(['1', '1', '2', '2'])
    expect(identifiers).toEqual([[A], [ADA], [SOLANA], []])
    expect(leftOut).toEqual({ 'bip122 wallet': 1 })
  })

  test('has each read by its format', async () => {
    const names = header('id address email format oauthProvider oauthAccountId signInEnabled walletProvider')
    const rows = [
      `1,,a,${A},,blockchain,,,true,embeddedWallet`,
      `1,,b,,${ADA},oauth,github,583231,,`,
      `1,,c,${B},,blockchain,,,false,browserExtension`,
      '1,,d,,,phoneNumber,,,true,',
    ]
    const { entries, identifiers, leftOut } = await read([names, ...rows, ''].join('\n'))
    expect(identifiers).toEqual([[A], ['583231'], [], []])
    expect(entries[0].methods[0].keptByOldSystem).toBe(true)
    expect(leftOut).toEqual({ 'credential with sign-in off': 1, 'phonenumber account': 1 })
  })

  test('is stopped by a column about deletion like any other', async () => {
    expect(await refusal(`${header('address deletedAt')}\n1,,${A},\n`)).toContain(
      '--map disabled=verified_credential_deletedAt',
    )
  })
})
