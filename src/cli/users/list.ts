import { readUserPage, type UserPage } from '../../server/core/users/list-users.js'
import { MAX_USER_ID } from '../../server/core/users/reference.js'
import { WRITTEN_IDENTIFIERS } from '../../server/methods/index.js'
import type { Db } from '../../server/platform/db/tables.js'
import { toAsciiJson } from '../../server/platform/text/ascii-json.js'
import type { Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { printable } from '../format.js'
import type { Output } from '../output.js'
import { loadCommandSettings } from '../settings.js'
import { wholeNumber } from '../whole-number.js'
import { type PrintedMethod, type PrintedUser, toPrintedUser } from './printed-user.js'

const PAGE_SIZE = 500

interface Selection {
  after: number
  limit: number
  onlyDisabled: boolean
}

/** A listing in pieces, so that it can be written a page at a time. */
interface Layout {
  head: string
  row(user: PrintedUser, index: number): string
  /** `next` is what to give --after for the rest, if there is more. */
  tail(next: number | null): string
}

const AS_JSON: Layout = {
  head: '{"users":[',
  row: (user, index) => `${index === 0 ? '' : ','}\n${toAsciiJson(user)}`,
  tail: (next) => `\n],"next":${next}}\n`,
}

const AS_TEXT: Layout = {
  head: textRow('ID', 'CREATED', 'STATE', 'METHODS'),
  row: ({ id, createdAt, disabledAt, methods }) =>
    textRow(String(id), createdAt, disabledAt ? 'disabled' : 'enabled', methods.map(methodName).join(', ')),
  tail: (next) => (next === null ? '' : `There are more: add --after ${next}\n`),
}

export async function listUsers({ options, shell, output }: Invocation): Promise<void> {
  const selection = {
    after: wholeNumber(options, 'after', 0, MAX_USER_ID) ?? 0,
    limit: wholeNumber(options, 'limit', 1, MAX_USER_ID) ?? Number.POSITIVE_INFINITY,
    onlyDisabled: Boolean(options.disabled),
  }
  const { database } = await loadCommandSettings(shell)
  await withExistingDatabase(database, (db) => writePages(db, selection, output), { readOnly: true })
}

async function writePages(db: Db, { after, limit, onlyDisabled }: Selection, output: Output): Promise<void> {
  const layout = output.json ? AS_JSON : AS_TEXT
  let next: number | null = after
  let written = 0
  let reading = await output.write(layout.head)

  while (reading && next !== null && written < limit) {
    const size = Math.min(PAGE_SIZE, limit - written)
    const page: UserPage = await readUserPage(db, { after: next, size, onlyDisabled })
    const rows = page.users.map((user, index) => layout.row(toPrintedUser(user), written + index))
    reading = await output.write(rows.join(''))
    written += rows.length
    next = page.next
  }
  await output.write(layout.tail(next))
}

function textRow(id: string, created: string, state: string, methods: string): string {
  return `${id.padEnd(8)}  ${created.padEnd(24)}  ${state.padEnd(8)}  ${printable(methods)}\n`
}

function methodName({ type, identifier }: PrintedMethod): string {
  const speaksForItself = WRITTEN_IDENTIFIERS.some((written) => written.type === type)
  return speaksForItself ? identifier : `${type.toLowerCase()}:${identifier}`
}
