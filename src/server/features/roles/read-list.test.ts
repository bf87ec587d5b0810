import { expect, test } from 'vitest'
import { WRITTEN_IDENTIFIERS } from '../../methods/index.js'
import { UnreadableText } from '../../platform/text/decode-text.js'
import { readList } from './read-list.js'

const [A, B, C] = ['aa', 'bb', 'cc'].map((pair) => `0x${pair.repeat(20)}`)
const read = (content: string | Buffer, column?: string) =>
  readList([Buffer.from(content)], column, WRITTEN_IDENTIFIERS)
const upper = (address: string) => address.toUpperCase()

test.each([
  ['one a line', `${A}\n${B}`],
  ['capitals, spaces, empty lines and a repeat', `\r\n  ${upper(A)} \r\n\r\n${B}\r\n${A}\r\n`],
  ['comments', `# the team\n${A}\n# ${C}\n${B}\n`],
  ['no 0x, and text marks', `${A.slice(2)}\n'${B}\n="${A}"\n`],
  ['one line', `${A}, ${B}`],
  ['commas at the ends', `${A},\n${B},\n`],
  [
    'a title, a header and other columns',
    `Allow-list 2026\n\nName;Wallet;Paid\n"Ada; L.";${A};1,5\nBo;${B};2\n;;\n`,
  ],
  ['a column headed #', `#,wallet\n1,${A}\n2,${B}\n`],
  ['tabs in UTF-16', Buffer.from(`\ufeffAdresse\tNom\n${A}\tZoé\n${B}\tÉmile\n`, 'utf16le')],
  ['a code page in another column', Buffer.from(`name,wallet\nZoé,${A}\nÉmile,${B}\n`, 'latin1')],
  ['two files joined', `wallet\n${A}\nwallet\n${B}\n`],
  ['a column of hashes', `${A},0x${'1'.repeat(64)}\n${B},0x${'2'.repeat(64)}\n`],
  ['remarks', `${A} # ada, in place of, ${C}\n${B}\t#bo\n`],
  ['remarks in a table', `wallet,paid\n${A} # ada,1\n${B},2\n`],
  ["Dune's bytes", `holder\n\\x${A.slice(2)}\n\\x${B.slice(2)}\n`],
  ['a title that could be a header', `Members\nname,wallet\nAda,${A}\nBo,${B}\n`],
  ['a title about a token', `Token allow-list\nPortefeuille\n${A}\n${B}\n`],
  ["a file's name as its title", `team.csv\n${A}\n${B}\n`],
  ['a header with dots', `user.name,user.wallet\nada.lens,${A}\nbo.lens,${B}\n`],
  ['a title that names the token', `Token,Mint Pass\nPortefeuille\n${A}\n${B}\n`],
  ['such a title above a table', `Collection,Apes\nRecipient,Amount\n${A},1\n${B},2\n`],
  ['sites and handles as titles', `Acme.xyz\n@acme\nSource,etherscan.io\nwallet,n\n${A},1\n${B},2\n`],
  ['a link as its title', `https://example.com\n${A}\n${B}\n`],
  ["a query's paths as its header", `node.owner.id,node.count\n${A},1\n${B},2\n`],
  ['many comments', `${'# a licence, at length\n'.repeat(80)}${A}\n${B}\n`],
  ['many titles', `${'Notes\n'.repeat(80)}${A}\n${B}\n`],
  ["an explorer's export", `"HolderAddress","Balance"\n"${A}","1,000"\n"${B}","2"\n`],
])('reads %s', async (_name, content) => {
  expect(await read(content)).toMatchObject({ members: new Set([A, B]), warnings: [] })
})

test('reads a wallet column and an email column, spelled as at sign-in', async () => {
  const { members, warnings } = await read(`${A},Ada@Bücher.example\n,bo@example.com\n${B},\n`)
  expect(members).toEqual(new Set([A, B, 'ada@xn--bcher-kva.example', 'bo@example.com']))
  expect(warnings).toEqual([])
})

test.each(['Solana', 'SOL address', 'solana_wallet', 'solanaAddress'])(
  'reads a column headed %s beside an Ethereum one',
  async (header) => {
    const solana = '7EcDhSYGxXyscszYEp35KHN8vvw3svAuLKTzXwCFLtV1'
    const list = await read(`eth_wallet,${header}\n${A},${solana}\n`)
    expect(list).toMatchObject({ members: new Set([A, solana]), warnings: [] })
  },
)

test.each([
  [`wallet,referrer address\n${A},${C}\n`, 'the column "referrer address"'],
  [`Contract,${C}\nwallet,amount\n${A},1\n`, 'column 2'],
])("another column's addresses get no role, and are named: %s", async (content, column) => {
  expect(await read(content)).toMatchObject({
    members: new Set([A]),
    warnings: [`has addresses in ${column} too, which are not read`],
  })
})

test('a title with a comma in it is no header', async () => {
  const { members } = await read(`Members, as of May\nwallet,email\n${A},ada@example.com\n`)
  expect(members).toEqual(new Set([A, 'ada@example.com']))
})

test('titles with addresses do not hide the header', async () => {
  const content = `Holders,May\nby,ops@example.com\nContract,${B}\nreferrer,id,holder\n${C},1,${A}\n`
  expect((await read(content)).members).toEqual(new Set([A]))
})

test('two columns that could both count need a choice', async () => {
  const content = `from,to\n${A},${B}\n${A},${C}\n`
  await expect(read(content)).rejects.toThrow(
    'the column "from" and the column "to": give the rule a "column"',
  )
  expect((await read(content, 'TO')).members).toEqual(new Set([B, C]))
  expect((await read(content, '1')).members).toEqual(new Set([A]))
  await expect(read(content, 'wallet')).rejects.toThrow('has no column "wallet"')
})

test.each([
  [`${A}\n\n${B.slice(0, -1)}\n`, `line 3 ("${B.slice(0, -1)}")`],
  [`${B.slice(0, -1)}\n${A}\n`, 'line 1'],
  [`ada.eth\n${A}\n`, 'line 1 ("ada.eth")'],
  [`wallet,email\n1.23E+47,ada@example.com\n`, 'line 2 ("1.23E+47")'],
  [`${A}\nTotal: 1\n`, 'line 2 ("Total: 1")'],
  [`${A} ada\n${B}\n`, 'line 1'],
  [Buffer.from('ada@example.com\nzoé@example.com\n', 'latin1'), 'line 2 (not UTF-8)'],
  [`${A}\n${'x\n'.repeat(7)}`, 'line 6 ("x") and 2 more'],
  [`ada.cb.id\n${A}\n`, 'line 1 ("ada.cb.id")'],
  [`ada.sol # Ada\nTeam\n${A}\n`, 'line 1 ("ada.sol # Ada")'],
  [`name,wallet\nAda,ada.xyz\nBo,${B}\n`, 'line 2 ("ada.xyz")'],
  [`ada.base.id,owner\n${A},member\n`, 'line 1 ("ada.base.id")'],
  [`walletguy.cb.id\n${A}\n`, 'line 1 ("walletguy.cb.id")'],
  [`wallet\nholder.xyz\n${A}\n`, 'line 2 ("holder.xyz")'],
  [`\\x${A.slice(3)}\n${B}\n`, 'line 1'],
  ['email,name\nada@example.com,Ada\nbo@example.co', 'may be cut short on line 3'],
  [`["${A}","${B}","${C}"]`, 'is JSON'],
  ['ada\nbo\n', 'has text, but no wallet or email address'],
])('refuses %s', async (content, problem) => {
  await expect(read(content)).rejects.toThrow(problem)
})

test('names what it passes over', async () => {
  expect(await read(`Team\nname,wallet\nAda,${A}\nBo,\n`)).toMatchObject({
    summary: '1 member in the column "wallet", from line 3; the lines above are taken as titles',
    warnings: ['has a row with no member on line 4'],
  })
  for (const empty of ['', 'name,wallet,email\n'])
    expect((await read(empty)).warnings).toEqual(['has no members'])
})

test.each([
  [`wallet,manager email\n${A},boss@example.com\n`, 'manager email'],
  [`eth,referrer\n${A},bo@example.com\n`, 'referrer'],
  [`Token holder,Token address\n${A},${C}\n`, 'Token address'],
  [`Preferred wallet,Referred by\n${A},${C}\n`, 'Referred by'],
  [`Portefeuille,referrer\n${A},my wallet\n,wallet\n${A},${C}\n`, 'referrer'],
])('a header that is about someone else gives nobody the role: %s', async (content, header) => {
  const { members, warnings } = await read(content)
  expect(members).toEqual(new Set([A]))
  expect(warnings).toContain(`has addresses in the column "${header}" too, which are not read`)
})

test.each([
  `name,referrer\nAda,${C}\n`,
  `wallet,contract\n,${C}\n`,
  `wallet,referrer\n,wallet\n,${C}\n`,
  `recipient,sender address\n${A},${C}\n`,
  `Preferred wallet,Backup wallet\n${A},${C}\n`,
  `Portefeuille,Parrain\n${A},bo@example.com\n`,
  `Contract,${C}\nmanager email\nboss@example.com\n`,
  `contract,role,id\n,owner,1\n${C},member,2\n`,
  `Token,Mint Pass\nPortefeuille,Parrain\n${A},${C}\n`,
  `Token,Amount\n${C},1\n`,
  `referrer,name\nnone,Ada\n${C},Bo\n`,
  `Holders,May\n#,Token address\n1,${C}\n`,
  `Members\nParrain,Portefeuille\n${C},${A}\n`,
  `Holders,May\nreferrer,name\n${C},Ada\n`,
  `wallet,Parrain\nnone,wallet\n${A},${C}\n`,
  `Portefeuille,Parrain\n${A},\nnone,wallet\n${B},${C}\n`,
  `# of tokens,Portefeuille,manager email\n1,${A},boss@example.com\n`,
  `Email Address,Paste it here\nada@example.com,${A}\n`,
])('does not guess at %s', async (content) => {
  await expect(read(content)).rejects.toThrow('give the rule a "column"')
})

test("what is typed into a form's first row does not pass for its header", async () => {
  const content = `name,wallet,referrer\nwallet,referrer,wallet\nAda,${A},${C}\n`
  await expect(read(content)).rejects.toThrow('give the rule a "column"')
  expect((await read(content, 'wallet')).members).toEqual(new Set([A]))
})

test("reads a form's answers", async () => {
  const { members } = await read(
    `Timestamp,E-Mail,What is your ETH wallet address?\n1,ada@example.com,${A}\n`,
  )
  expect(members).toEqual(new Set([A, 'ada@example.com']))
})

test('a row that is commented out gives no role, whatever words it has', async () => {
  const { members, summary } = await read(`name,wallet,note\n# Cy,${C},former member\nAda,${A},\n`)
  expect(members).toEqual(new Set([A]))
  expect(summary).toContain('commented out: line 2')
})

test.each([
  [`wallet\nTBD\n${A}\n`, undefined, 'line 2 ("TBD")'],
  [`name,wallet\nBo,\nAda,${A}\n`, undefined, 'no member on line 2'],
  [`eth:${B}\n${A}\n`, undefined, 'line 1 ("eth:0x'],
  [`Bo <bo@example.com>\n${A}\n`, undefined, 'line 1 ("Bo <'],
  [`from,to\n${C},pending\n,later\n${C},${A}\n`, 'to', 'line 2 ("pending"), line 3 ("later")'],
])('names a row above the first member: %s', async (content, column, named) => {
  expect(await read(content, column)).toMatchObject({
    members: new Set([A]),
    warnings: [expect.stringContaining(named)],
  })
})

test.each([
  ['Error\nSign in to your account\n', undefined, 'has text, but no wallet'],
  [`name,wallet\nAda,${A}\n`, 'name', 'line 2 ("Ada")'],
  [`wallet,wallet\n${A},${B}\n`, 'wallet', 'more than one column "wallet"'],
])('takes %j for a broken list, not an empty one or a guess', async (content, column, problem) => {
  await expect(read(content, column)).rejects.toThrow(problem)
})

test.each([
  '{"error":"invalid account"}',
  '{"address":""}',
  '[]',
  'Invalid wallet address',
  'Error 403, account suspended',
  'Not Found',
  'Sorry, this account is closed, for now',
  'Service unavailable\nPlease write to\nsupport@example.com\n',
  'Access denied\nsupport@example.com',
  '<html><body>Sign in to your account</body></html>',
  '<?xml version="1.0"?><Error>No such owner</Error>',
])('takes %j for no list, whatever column the rule names', async (content) => {
  for (const column of [undefined, '1', 'wallet'])
    await expect(read(content, column)).rejects.toBeInstanceOf(UnreadableText)
})

test.each([
  ['', 'wallet'],
  ['# nobody yet\n', '2'],
  ['Team\nname,Wallet address\n', undefined],
  ['from,to\n', 'to'],
  ['Timestamp,Name,Wallet (no ENS please)\n', undefined],
])('takes %j for an empty list', async (content, column) => {
  expect((await read(content, column)).members.size).toBe(0)
})

test.each([
  'Admins\nada@example.com\n',
  'email,note\nada@example.com,reads the error reports\n',
  'Our members, May\nada@example.com\nada@example.com',
])('takes %j for a list of one', async (content) => {
  expect((await read(content)).members).toEqual(new Set(['ada@example.com']))
})

test('a rule names its column in any spacing, and is told which there are', async () => {
  const content = `Paid by,Sent to\n${A},${B}\n`
  expect((await read(content, 'sent_to')).members).toEqual(new Set([B]))
  await expect(read(content, 'to')).rejects.toThrow('only "Paid by", "Sent to"')
})
