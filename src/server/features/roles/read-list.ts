import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import { mentionsPeople } from '../../platform/text/columns.js'
import { type Bytes, UnreadableText } from '../../platform/text/decode-text.js'
import { chooseColumns, findColumn } from './choose-columns.js'
import type { ListColumn } from './list-column.js'
import { type Contents, readContents } from './list-contents.js'

export interface List {
  members: ReadonlySet<string>
  header?: string
  /** Where the members were found. */
  summary: string
  /** What was passed over, and might have been meant as a member. */
  warnings: string[]
}

/**
 * The members in a file as people keep one. `lastHeader` is the one that it had when it was last read.
 * Throws `UnreadableText`, which names the lines.
 */
export async function readList(
  input: Bytes,
  wanted: string | undefined,
  identifiers: readonly WrittenIdentifier[],
  lastHeader?: string,
): Promise<List> {
  const contents = await readContents(input, wanted, identifiers)
  const { columns, rows, header, withoutMember, commentedOut } = contents
  const chosen =
    wanted === undefined || rows === 0 ? chooseColumns(columns, rows) : [findColumn(columns, wanted)]
  refuseFaults(chosen, contents)
  if (!chosen.some(({ hasKnownHeader }) => hasKnownHeader)) refuseErrorPage(chosen, contents, lastHeader)

  const passedOver = chosen.map((column) => column.passedOver).filter(({ count }) => count > 0)
  const blank = chosen.length === 1 ? chosen[0]?.empty : withoutMember
  const unread = columns.filter((column) => column.members.size > 0 && !chosen.includes(column))
  const members = union(chosen.map((column) => column.members))
  return {
    members,
    header,
    summary:
      summarize(members.size, chosen) + (commentedOut.count > 0 ? `; commented out: ${commentedOut}` : ''),
    warnings: [
      ...(members.size === 0 ? ['has no members'] : []),
      ...passedOver.map((lines) => `has text that is taken as a title, not a member, on ${lines}`),
      ...(blank?.count ? [`has a row with no member on ${blank}`] : []),
      ...(wanted === undefined
        ? unread.map((column) => `has addresses in ${column} too, which are not read`)
        : []),
    ],
  }
}

function refuseFaults(chosen: ListColumn[], { cutIn }: Contents): void {
  const hasMembers = chosen.some(({ members }) => members.size > 0)
  const faults = chosen
    .flatMap(({ unreadable, passedOver }) => (hasMembers ? [unreadable] : [passedOver, unreadable]))
    .filter(({ count }) => count > 0)
  if (faults.length > 0) throw new UnreadableText(`has no wallet or email address on ${faults.join(', ')}`)
  // What is left of an email address may be someone else's.
  if (cutIn?.column && chosen.includes(cutIn.column))
    throw new UnreadableText(
      `may be cut short on line ${cutIn.line}: if that row is whole, end it with a line break`,
    )
}

/** A list may be empty, but other text in its place is no list, even with an address to complain to. */
function refuseErrorPage(chosen: ListColumn[], contents: Contents, lastHeader: string | undefined): void {
  const { rows, columns, header = '', errorLine } = contents
  if (rows === 0 || header === lastHeader) return
  const count = chosen.reduce((sum, { members }) => sum + members.size, 0)
  const isBareTable = rows === 1 && columns.length > 2 && mentionsPeople(header) && !errorLine
  if (count === 0 && !isBareTable)
    throw new UnreadableText(
      'has text, but no wallet or email address: if it is only a header, give the rule a "column" from it',
    )
  if (count === 1 && errorLine && chosen.some(({ kind }) => kind === 'email'))
    throw new UnreadableText(
      `looks like an error message on line ${errorLine}: if it is a list, give it a header such as "email"`,
    )
}

/** Takes over the largest, since a copy of a million members is dear. */
function union(sets: Set<string>[]): Set<string> {
  const [largest = new Set<string>(), ...others] = sets.toSorted((a, b) => b.size - a.size)
  for (const other of others) for (const member of other) largest.add(member)
  return largest
}

function summarize(count: number, chosen: ListColumn[]): string {
  if (count === 0) return 'no members'
  const start = Math.min(...chosen.flatMap(({ firstLine }) => firstLine ?? []))
  const titles = start > 1 ? '; the lines above are taken as titles' : ''
  const members = `${count.toLocaleString('en-US')} member${count === 1 ? '' : 's'}`
  return `${members} in ${chosen.join(' and ')}, from line ${start}${titles}`
}
