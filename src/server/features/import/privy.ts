import { quote } from '../../../shared/quote.js'
import { type Bytes, decodeText, peek, UnreadableText } from '../../platform/text/decode-text.js'
import { readCsv } from './csv.js'
import { type Entry, type ImportedMethod, ownWalletsFirst, type SourceContext } from './entry.js'
import { badFile, badValue } from './findings.js'
import { readPrivyPages } from './privy-pages.js'
import { privyTable } from './privy-table.js'
import {
  findProvider,
  readChain,
  readExternalId,
  readOtherWallet,
  readProviderId,
  readTime,
  readWallet,
  readWritten,
} from './values.js'

type Fields = Record<string, unknown>

/** With a comment or a code fence above it too, so that the refusal is about JSON. */
const JSON_START = /^(?:[[{/]|```json)/

/** The JSON of Privy's API, or the table of its dashboard. */
export async function* readPrivy(input: Bytes, context: SourceContext): AsyncGenerator<Entry> {
  try {
    const { start, whole } = await peek(input)
    if (!start) throw badFile('is empty')
    yield* JSON_START.test(start) ? readJson(whole, context) : readCsv(whole, context, privyTable)
  } catch (error) {
    throw error instanceof UnreadableText ? badFile(error.message) : error
  }
}

async function* readJson(input: Bytes, context: SourceContext): AsyncGenerator<Entry> {
  if (context.choices?.map.length || context.choices?.ignore.length)
    throw badFile('is JSON, which has no columns for --map or --ignore')
  for await (const { line, value } of readPrivyPages(decodeText(input), context.findings)) {
    const user = asFields(value)
    const entry = await readUser(line, user, context).catch((error) =>
      // A page is often one line, so the id says where to look.
      context.findings.refuseFor(line, error, typeof user.id === 'string' ? `User ${quote(user.id)}: ` : ''),
    )
    if (entry) yield entry
  }
}

async function readUser(line: number, user: Fields, context: SourceContext): Promise<Entry> {
  const accounts = user.linked_accounts
  if (!Array.isArray(accounts))
    throw badValue('This is neither a page with "data" nor a user with "linked_accounts".')
  const externalId = readExternalId(textIn(user, 'id'))
  const methods: ImportedMethod[] = []
  for (const account of accounts.map(asFields)) {
    if (keywordIn(account, 'type') === 'cross_app') methods.push(...readCrossApp(account, context))
    else {
      const method = await readAccount(account, context)
      if (method) methods.push(method)
    }
  }
  const createdAt = typeof user.created_at === 'object' ? undefined : readTime(String(user.created_at))
  return { line, externalId, createdAt, methods: ownWalletsFirst(methods) }
}

/** The wallets that a user has in another app, such as Abstract's. Its smart wallets sign here as they did there. */
function readCrossApp(account: Fields, context: SourceContext): ImportedMethod[] {
  const walletsIn = (name: string): ImportedMethod[] =>
    [account[name] ?? []]
      .flat()
      .flatMap((wallet) => readWallet(textIn(asFields(wallet), 'address'), context) ?? [])
  return [
    ...walletsIn('smart_wallets').map((wallet) => ({
      ...wallet,
      chainId: wallet.type === 'WEB3_WALLET' ? context.defaultChainId : undefined,
    })),
    ...walletsIn('embedded_wallets').map((wallet) => ({ ...wallet, keptByOldSystem: true })),
  ]
}

async function readAccount(account: Fields, context: SourceContext): Promise<ImportedMethod | undefined> {
  const type = keywordIn(account, 'type')
  if (type === 'wallet' || type === 'smart_wallet') return readWalletAccount(account, context)
  if (type === 'email') return readWritten('EMAIL', textIn(account, 'address'), context)
  const kind = type.replace(/_oauth$/, '')
  const provider = kind === type ? undefined : findProvider(kind)
  if (provider) return readProviderId(provider, textIn(account, 'subject'), context)
  context.findings.leaveOut(kind)
  return undefined
}

async function readWalletAccount(
  account: Fields,
  context: SourceContext,
): Promise<ImportedMethod | undefined> {
  const address = textIn(account, 'address')
  const family = account.chain_type ? keywordIn(account, 'chain_type') : 'ethereum'
  const wallet =
    family === 'ethereum'
      ? readWritten('WEB3_WALLET', address, context)
      : readOtherWallet(family, address, context)
  if (!wallet) return undefined
  // An embedded wallet is a key, which needs no chain. Privy's smart wallets are signed for by such a key.
  if (account.connector_type === 'embedded' || account.wallet_client_type === 'privy')
    return { ...wallet, keptByOldSystem: true }
  if (family !== 'ethereum') return wallet
  const chainId = account.chain_id ? await readChain(textIn(account, 'chain_id')) : context.defaultChainId
  return { ...wallet, chainId, keptByOldSystem: keywordIn(account, 'type') === 'smart_wallet' }
}

function asFields(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {}
}

function keywordIn(fields: Fields, name: string): string {
  return textIn(fields, name).toLowerCase()
}

function textIn(fields: Fields, name: string): string {
  const value = fields[name]
  if (typeof value === 'string' && value.trim()) return value.trim()
  // A number past 2^53 has lost digits, and could be someone else's id.
  if (Number.isSafeInteger(value)) return String(value)
  throw badValue(`"${name}" is missing, or is not text.`)
}
