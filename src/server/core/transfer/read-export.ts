import { parseObject } from '../../../shared/json-object.js'
import { quote } from '../../../shared/quote.js'
import { MAX_USER_ID } from '../users/reference.js'
import { checkIdentifier, type IdentifierRules } from './check-identifier.js'
import { badLine } from './errors.js'
import {
  type Field,
  FORMAT,
  FORMAT_VERSION,
  type Header,
  integer,
  noRecords,
  type RecordKind,
  type Row,
  recordKindsOf,
  type Totals,
} from './format.js'
import type { Line } from './read-lines.js'

const BATCH_SIZE = 500

export interface Entry {
  line: number
  row: Row
}

/** Neighbouring records of one kind. */
export interface Batch {
  kind: RecordKind
  entries: Entry[]
}

export async function readHeader(lines: AsyncGenerator<Line>): Promise<Header> {
  const { value: line } = await lines.next()
  if (!line) throw badLine(1, 'is missing: the input is empty')
  const header = parseObject(line.text)
  if (header?.format !== FORMAT)
    throw badLine(
      line.number,
      "is not what `siwegate users export` writes first (for another system's users, add --from)",
    )
  if (typeof header.version === 'number' && header.version > FORMAT_VERSION) {
    throw badLine(line.number, `has format version ${header.version}, from a newer release: upgrade siwegate`)
  }
  const count = integer(0, MAX_USER_ID)
  checkFields(line, header, { version: integer(1, FORMAT_VERSION), lastUserId: count, users: count })
  return header as unknown as Header
}

/** The checked records after the header. It finishes without an error only if the file is whole. */
export async function* readBatches(
  lines: AsyncGenerator<Line>,
  rules: IdentifierRules,
): AsyncGenerator<Batch> {
  const kinds = recordKindsOf(rules.version)
  const totals = noRecords()
  let batch: Batch | undefined
  let lastLine = 1
  let ended = false

  for await (const line of lines) {
    lastLine = line.number
    if (ended) throw badLine(line.number, 'comes after the end line')
    const parsed = parseObject(line.text)
    if (!parsed) throw badLine(line.number, 'is not a JSON object: the file is damaged or cut short')
    if (parsed.record === 'end') {
      checkTotals(line, parsed, totals)
      ended = true
      continue
    }
    const { kind, row } = toRecord(line, parsed, kinds, rules)
    totals[kind.total]++
    if (batch?.kind !== kind || batch.entries.length === BATCH_SIZE) {
      if (batch) yield batch
      batch = { kind, entries: [] }
    }
    batch.entries.push({ line: line.number, row })
  }
  if (!ended) throw badLine(lastLine, 'is its last, but not the end line: the file is cut short')
  if (batch) yield batch
}

function toRecord(
  line: Line,
  { record, ...row }: Row,
  kinds: RecordKind[],
  rules: IdentifierRules,
): { kind: RecordKind; row: Row } {
  const kind = kinds.find(({ name }) => name === record)
  if (!kind)
    throw badLine(line.number, `has the unknown record ${quote(typeof record === 'string' ? record : '')}`)
  const unknown = Object.keys(row).find((name) => !Object.hasOwn(kind.fields, name))
  if (unknown !== undefined) throw badLine(line.number, `has the unknown field ${quote(unknown)}`)
  checkFields(line, row, kind.fields)
  if (kind.total === 'methods') checkIdentifier(line, row, rules)
  return { kind, row }
}

function checkFields(line: Line, row: Row, fields: Record<string, Field>): void {
  for (const [name, { accepts, expected }] of Object.entries(fields)) {
    if (!accepts(row[name])) throw badLine(line.number, `needs "${name}" to be ${expected}`)
  }
}

function checkTotals(line: Line, stated: Row, found: Totals): void {
  for (const [name, count] of Object.entries(found)) {
    if (stated[name] === count) continue
    throw badLine(
      line.number,
      `gives another number of ${name} than the ${count} in the file: lines were lost or added`,
    )
  }
}
