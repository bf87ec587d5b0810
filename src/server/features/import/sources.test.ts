import { describe, expect, test } from 'vitest'
import { WRITTEN_IDENTIFIERS } from '../../methods/index.js'
import { readCsv } from './csv.js'
import { Findings } from './findings.js'
import { readPrivy } from './privy.js'

const WALLET = '0x71C7656EC7ab88b098defB751B7401B5f6d8976F'
const OTHER = '0xfb6916095ca1df60bb79ce92ce3ea74c37c5d359'
const SOLANA = '7EcDhSYGxXyscszYEp35KHN8vvw3svAuLKTzXwCFLtV1'
const wallet = (address, rest = {}) => ({
  type: 'WEB3_WALLET',
  identifier: address.toLowerCase(),
  namespace: 'eip155',
  ...rest,
})
// Without any other family of wallets, whichever the server has.
const identifiers = WRITTEN_IDENTIFIERS.filter(({ type }) => type === 'WEB3_WALLET' || type === 'EMAIL')

async function read(source, content, defaultChainId?, choices?) {
  const findings = new Findings()
  const entries = []
  for await (const entry of source([Buffer.from(content)], {
    identifiers,
    findings,
    defaultChainId,
    choices,
  }))
    entries.push(entry)
  findings.throwIfAnyProblem()
  return { entries, leftOut: Object.fromEntries(findings.leftOut), warnings: findings.warnings }
}

const refusal = (source, content) =>
  read(source, content).then(
    () => 'accepted',
    (error) => `${error.code} ${error.message}`,
  )

describe('a CSV', () => {
  test('has its columns found by name, under titles, and its identifiers normalised', async () => {
    const { entries, warnings } = await read(
      readCsv,
      `Members of May;;\nby;ops@example.com\n\nName;E-Mail;Wallet Address;Wallet 2;User ID;Twitter ID;Chain;Created at;Banned
       Ada;Ａda@Bücher.example;'${WALLET};${OTHER};'007;="1234567890123456789";Base;2024-03-15 09:30:00+02;t`,
    )
    expect(entries).toEqual([
      {
        line: 5,
        externalId: '007',
        createdAt: Date.parse('2024-03-15T07:30:00Z'),
        disabled: true,
        methods: [
          { type: 'EMAIL', identifier: 'ada@xn--bcher-kva.example', label: 'ada@bücher.example' },
          wallet(WALLET, { chainId: 8453 }),
          wallet(OTHER, { chainId: 8453 }),
          { type: 'X', identifier: '1234567890123456789' },
        ],
      },
    ])
    expect(warnings).toEqual(['These columns are not read: "Name".'])
  })

  test('has Discord and Apple ids kept as text', async () => {
    const { entries } = await read(readCsv, 'Discord ID,apple\n1234567890123456789,001234.5e201aec.1321')
    expect(entries[0].methods).toEqual([
      { type: 'DISCORD', identifier: '1234567890123456789' },
      { type: 'APPLE', identifier: '001234.5e201aec.1321' },
    ])
  })

  test('names a chain by id, CAIP-2 or name, or leaves it to the default', async () => {
    const rows = ['10', '100.0', 'eip155:137', 'Ethereum', 'Linea Mainnet', ''].map(
      (chain) => `${WALLET},${chain}`,
    )
    const { entries } = await read(readCsv, ['wallet,chain', ...rows].join('\n'), 8453)
    expect(entries.map(({ methods }) => methods[0].chainId)).toEqual([10, 100, 137, 1, 59144, 8453])
  })

  test('has what is no way in counted and left out', async () => {
    const { entries, leftOut } = await read(
      readCsv,
      `id,wallet,chain,email,email_verified,phone,other_method
       1,${WALLET},,${WALLET}@app.example,true
       2,${SOLANA},solana,cy@example.com,false,+15550100,Password
       3,,,x@siwe.placeholder.invalid,true
       4,,,di@example.com,`,
    )
    expect(entries.map(({ methods }) => methods)).toEqual([[wallet(WALLET)], [], [], []])
    expect(leftOut).toEqual({
      'made-up email': 2,
      'unverified email': 2,
      'solana wallet': 1,
      phone: 1,
      password: 1,
    })
  })

  test('never has a word for nothing taken as an id, nor a second header as a user', async () => {
    const rows = ['NULL', '#N/A', '-', '\\N'].map((id) => `${id},${WALLET}`)
    const { entries } = await read(
      readCsv,
      ['id,wallet', ...rows, 'id,wallet', '# the end', '```'].join('\n'),
    )
    expect(entries.map(({ externalId }) => externalId)).toEqual(Array(4).fill(undefined))
  })

  test('has an ambiguous date warned of, and not guessed', async () => {
    const { entries, warnings } = await read(readCsv, `wallet,created_at\n${WALLET},01/02/2024`)
    expect(entries[0].createdAt).toBeUndefined()
    expect(warnings).toEqual([expect.stringMatching(/^Line 2 has the time "01\/02\/2024"/)])
  })

  test.each([
    [`wallet\n${WALLET.replace('C7', 'c7')}`, /wrong ERC-55 checksum/],
    [`wallet\n${OTHER.slice(2)}`, /must be 0x and 40/],
    ['wallet\n1.23e+47', /rounded/],
    ['google\n"1,08204E+20"', /rounded/],
    ['google\n108204268033311000000', /looks rounded/],
    ['x\n1234567890123450000', /looks rounded/],
    ['github\n583231.0', /reformatted/],
    ['github\noctocat', /not an id at GITHUB/],
    ['discord\nada#1234', /not an id at DISCORD/],
    ['Apple ID\nada@privaterelay.appleid.com', /not an id at APPLE/],
    ['google\nada@example.com', /not an id at GOOGLE/],
    ['oidc\n248289761001', /issuer first/],
    ['email\nada', /not an email address/],
    ['email\njos?@example.com', /letter that was lost/],
    [Buffer.from('email\njosé@example.com', 'latin1'), /legacy code page/],
    [`id,wallet\n#REF!,${WALLET}`, /reformatted/],
    [`wallet,chain\n${WALLET},nowhere`, /"nowhere" is not a known chain/],
    [`wallet,disabled\n${WALLET},maybe`, /neither true nor false/],
    [`id,wallet\n1,${WALLET},${OTHER}`, /more cells than the header/],
  ])('is refused with the line and the cause: %s', async (content, cause) => {
    const message = await refusal(readCsv, content)
    expect(message).toMatch(/^BAD_EXPORT Line 2: /)
    expect(message).toMatch(cause)
  })

  test('keeps long ids that end in zeros by chance, or are marked as text', async () => {
    const byChance = Array.from({ length: 100 }, (_, index) => 1234567890123400 + index)
    expect(await refusal(readCsv, ['facebook', ...byChance].join('\n'))).toBe('accepted')
    const rounded = byChance.map((id) => id - (id % 10))
    expect(await refusal(readCsv, ['facebook', ...rounded].join('\n'))).toMatch(/100 in this column/)
    expect(await refusal(readCsv, "google\n'108204268033311000000")).toBe('accepted')
  })

  test.each([
    ['', /is empty/],
    [`${WALLET}\n${OTHER}`, /no header/],
    [`${WALLET}\nwallet\n${OTHER}`, /no header/],
    ['id,name\n1,Ada', /no header/],
    ['id,wallet,ID', /"ID" twice/],
  ])('is refused whole: %j', async (content, cause) => {
    expect(await refusal(readCsv, content)).toMatch(cause)
  })

  test('has its first fifty problems listed, and the rest counted', async () => {
    const lines = (await refusal(readCsv, `email\n${'nobody\n'.repeat(60)}`)).split('\n')
    expect(lines.slice(49)).toEqual([
      expect.stringMatching(/^Line 51/),
      'And 10 more.',
      'Nothing was imported.',
    ])
  })
})

describe("Privy's JSON", () => {
  const user = (id, ...linked_accounts) => ({
    id,
    created_at: 1_700_000_000,
    linked_accounts,
    custom_metadata: { data: [{ id: 'not a user' }] },
  })
  const [a, b, c] = ['a', 'b', 'c'].map((id) => user(id, { type: 'email', address: `${id}@example.com` }))
  const pages = [
    { data: [a, b], next_cursor: 'c' },
    { next_cursor: null, data: [c] },
  ]
  const json = (value) => JSON.stringify(value)

  test.each([
    ['one page', json({ data: [a, b, c] })],
    ['an array of pages', JSON.stringify(pages, null, 2)],
    ['an array of users', json([a, b, c])],
    ['pages back to back', pages.map(json).join('')],
    ['a user a line', [a, b, c].map(json).join('\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${json(pages)}`, 'utf16le')],
  ])('is read as %s', async (_name, content) => {
    const { entries, warnings } = await read(readPrivy, content)
    expect(entries).toMatchObject(
      ['a', 'b', 'c'].map((id) => ({
        externalId: id,
        createdAt: 1_700_000_000_000,
        methods: [{ type: 'EMAIL', identifier: `${id}@example.com` }],
      })),
    )
    expect(warnings).toEqual([])
  })

  test('has each kind of account mapped or counted', async () => {
    const smart = `0x${'5'.repeat(40)}`
    const { entries, leftOut } = await read(
      readPrivy,
      json(
        user(
          'did:privy:1',
          {
            type: 'wallet',
            address: OTHER,
            chain_type: 'ethereum',
            chain_id: 'eip155:1',
            connector_type: 'embedded',
          },
          { type: 'smart_wallet', address: smart },
          { type: 'wallet', address: WALLET, chain_type: 'ethereum', chain_id: 'eip155:10' },
          { type: 'wallet', address: SOLANA, chain_type: 'solana' },
          { type: 'google_oauth', subject: '108204268033311374519', email: 'unproven@example.com' },
          { type: 'Twitter_OAuth', subject: '12' },
          { type: 'spotify_oauth', subject: 'x' },
          { type: 'phone', phoneNumber: '+15550100' },
        ),
      ),
      8453,
    )
    expect(entries[0].methods).toEqual([
      wallet(WALLET, { chainId: 10, keptByOldSystem: false }),
      { type: 'GOOGLE', identifier: '108204268033311374519' },
      { type: 'X', identifier: '12' },
      wallet(OTHER, { keptByOldSystem: true }),
      wallet(smart, { chainId: 8453, keptByOldSystem: true }),
    ])
    expect(leftOut).toEqual({ 'solana wallet': 1, spotify: 1, phone: 1 })
  })

  test('has Discord and Apple accounts read by their subject', async () => {
    const accounts = [
      { type: 'discord_oauth', subject: '1234567890123456789', username: 'ada#0' },
      { type: 'apple_oauth', subject: '001234.5e201aec.1321', email: 'ada@privaterelay.appleid.com' },
    ]
    expect((await read(readPrivy, json(user('a', ...accounts)))).entries[0].methods).toEqual([
      { type: 'DISCORD', identifier: '1234567890123456789' },
      { type: 'APPLE', identifier: '001234.5e201aec.1321' },
    ])
  })

  test("has the wallets of another app's account read", async () => {
    const account = {
      type: 'cross_app',
      embedded_wallets: [{ address: OTHER }],
      smart_wallets: [{ address: WALLET }],
    }
    expect((await read(readPrivy, json(user('a', account)), 2741)).entries[0].methods).toEqual([
      wallet(WALLET, { chainId: 2741 }),
      wallet(OTHER, { keptByOldSystem: true }),
    ])
  })

  test('takes no choice of columns', async () => {
    const choices = { map: [], ignore: ['email'] }
    await expect(read(readPrivy, json(a), undefined, choices)).rejects.toThrow('has no columns')
  })

  test('is warned of when its last page is missing', async () => {
    expect((await read(readPrivy, json(pages[0]))).warnings).toEqual([expect.stringContaining('next_cursor')])
  })

  test.each([
    [
      JSON.stringify({ data: [user('z', { type: 'email', address: 'z' })] }, null, 2),
      /Line 3: User "z": "z" is not/,
    ],
    [`${json(pages[0])}\n{"error":"Too many requests"}`, /Line 2: This is neither a page/],
    ['{"id":"a","linked_accounts":[{"type":"google_oauth","subject":108204268033311374519}]}', /"subject"/],
    [`${json(a)}\n${json(pages).slice(0, -1)}`, /cut short on line 2/],
    [json(a).slice(0, 8), /cut short on line 1/],
    ['id,wallet\n', /not valid JSON on line 1/],
    ['\n', /is empty/],
    [`// users\n${json(a)}`, /not valid JSON on line 1/],
    ['<!doctype html><p>Sign in', /a web page/],
    ['['.repeat(3_000_000), /more than 64 levels deep on line 1/],
    [`${json(a)}\n{"id":"${'x'.repeat(2_000_000)}"}`, /longer than 1 MiB/],
    [`{"users":[${'0,'.repeat(600_000)}0]}`, /longer than 1 MiB/],
  ])('is refused with the line and the cause (%#)', async (content, cause) => {
    const message = await refusal(readPrivy, content)
    expect(message).toMatch(/^BAD_EXPORT /)
    expect(message).toMatch(cause)
  })
})
