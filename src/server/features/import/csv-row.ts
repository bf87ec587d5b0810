import { withoutTextMark } from '../../platform/text/cell.js'
import { simplify } from '../../platform/text/columns.js'
import type { SpreadsheetRow } from '../../platform/text/spreadsheet.js'
import { type Column, kindIn, type Layout } from './csv-columns.js'
import { type Entry, type ImportedMethod, ownWalletsFirst, type SourceContext } from './entry.js'
import type { Field } from './fields.js'
import { badValue } from './findings.js'
import { findStatusColumns, refuseStatus } from './unread-columns.js'
import {
  findProvider,
  readChain,
  readExternalId,
  readProviderId,
  readSwitch,
  readTime,
  readWallet,
  readWritten,
} from './values.js'

/** Taken for an id, one of these would put strangers into one account. */
const NO_VALUE = /^(?:null|\(null\)|nil|none|undefined|nan|#?n\/a|na|\\N|[-–—]+)$/i
/** Every chain of a kind, so none in particular. */
const FAMILY = /^(?:evm|eip155)$/i
/**
 * Systems that need an email address for every user make one from a wallet, here an Ethereum or a Solana one in lower
 * case. Whoever has its domain could sign in.
 */
const MADE_UP =
  /0x[\da-f]{40}.*@|^(?:[\da-f]{40}|[1-9a-z]{43,44}|(?=[^@]*\d)(?=[^@]*[g-z])[1-9a-z]{32,42})@|\.invalid$/

export interface RowContext extends SourceContext {
  onUnreadTime(line: number, text: string): void
}

/** The reader throws `badValue`. */
export function createRowReader(
  columns: Column[],
  layout: Layout | undefined,
  context: RowContext,
): (row: SpreadsheetRow) => Promise<Entry> {
  const used = columns.filter(({ holds, byLayout }) => holds && holds !== 'ignored' && !byLayout)
  const ofLayout = columns.flatMap(({ byLayout, name, index }) =>
    byLayout ? { name: simplify(name), index } : [],
  )
  const statuses = findStatusColumns(columns)

  return async ({ line, cells }) => {
    if (cells.slice(columns.length).some(Boolean))
      throw badValue('It has more cells than the header. Put quotes around a cell that holds the separator.')
    for (const column of statuses) refuseStatus(column, cells[column.index] ?? '')
    const valuesOf = (field: Field): string[] =>
      used.filter(({ holds }) => holds === field).map(({ index }) => valueIn(cells[index]))

    const given = used.flatMap((column) => readMethod(column, valueIn(cells[column.index]), context) ?? [])
    const wallets = given.filter(({ type }) => type === 'WEB3_WALLET')
    const [chain] = wallets.length > 0 ? valuesOf('chain') : []
    const chainId = chain && !FAMILY.test(chain) ? await readChain(chain) : context.defaultChainId
    for (const wallet of wallets) wallet.chainId = chainId
    if (layout) {
      const own = ofLayout.map(({ name, index }) => [name, valueIn(cells[index])] as const)
      given.push(...layout.readMethods(new Map(own.filter(([, text]) => text)), context))
    }

    const methods = ownWalletsFirst(given).filter(({ type, identifier }) => {
      if (type !== 'EMAIL') return true
      const madeUp = MADE_UP.test(identifier)
      if (!madeUp && valuesOf('email_verified').every(readSwitch)) return true
      context.findings.leaveOut(madeUp ? 'made-up email' : 'unverified email')
      return false
    })

    const [[id], [created = '']] = [valuesOf('id'), valuesOf('created_at')]
    const createdAt = readTime(created)
    if (created && createdAt === undefined) context.onUnreadTime(line, created)
    const disabled = valuesOf('disabled').some(readSwitch) || !valuesOf('enabled').every(readSwitch)
    return { line, externalId: id ? readExternalId(id) : undefined, createdAt, disabled, methods }
  }
}

function readMethod(
  { holds = 'ignored', name }: Column,
  text: string,
  context: SourceContext,
): ImportedMethod | undefined {
  if (!text) return undefined
  if (holds === 'wallet') return readWallet(text, context)
  if (holds === 'email') return readWritten('EMAIL', text.replace(/^mailto:/i, ''), context)
  if (holds === 'counted') context.findings.leaveOut(kindIn(name).replace(/id$/, ''))
  if (holds === 'other_method') context.findings.leaveOut(text.toLowerCase())
  const provider = findProvider(holds)
  return provider && readProviderId(provider, text, context)
}

function valueIn(cell = ''): string {
  const text = withoutTextMark(cell)
  return NO_VALUE.test(text) ? '' : text
}
