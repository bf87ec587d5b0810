import { type RawBuilder, sql } from 'kysely'
import { v7 as uuidv7 } from 'uuid'
import type { AuthMethodType } from '../../../shared/method-types.js'
import { identityKey, MAX_METHODS } from '../../core/accounts/methods.js'
import type { Entry, ImportedMethod } from './entry.js'
import type { Workspace } from './workspace.js'

const BATCH_SIZE = 1000

/** How well a method lets its user in. A user has the best of their methods'. */
export const ACCESS = { none: 0, turnedOff: 1, open: 2 } as const

/** One row for each method of each entry, or one without a method. `seq` counts them. */
const COLUMNS = {
  seq: 'integer',
  line: 'integer',
  owner: 'text',
  external_id: 'text',
  created_at: 'bigint',
  disabled: 'integer',
  access: 'integer',
  method_id: 'text',
  type: 'text',
  identifier: 'text',
  namespace: 'text',
  label: 'text',
  chain_id: 'bigint',
}

type StagedRow = Record<keyof typeof COLUMNS, string | number | undefined>

export interface StageOptions {
  isTurnedOn(type: AuthMethodType): boolean
  onBatch(entriesRead: number): void
}

/**
 * Puts the whole file into temporary tables, where rows of one user meet however far apart they are:
 * `import_rows`, then `import_people` and `import_methods`. A person's key is the `seq` of their first row.
 */
export async function stage(
  space: Workspace,
  entries: AsyncIterable<Entry>,
  options: StageOptions,
): Promise<void> {
  await space.keep('import_rows', selectRows(space, []))
  const insert = (rows: StagedRow[]): Promise<unknown> =>
    space.run(sql`insert into import_rows ${selectRows(space, rows)}`)
  const batch: StagedRow[] = []
  let seq = 0
  let entriesRead = 0
  for await (const entry of entries) {
    entriesRead++
    const owner = ownerOf(entry)
    for (const method of entry.methods.length > 0 ? entry.methods : [undefined])
      batch.push(toRow(++seq, owner, entry, method, options))
    if (batch.length < BATCH_SIZE) continue
    await insert(batch.splice(0))
    options.onBatch(entriesRead)
  }
  await insert(batch)
  if (space.dialect === 'postgres') await space.run(sql`analyze import_rows`)
  await group(space)
}

/** Rows without an id are one user only if they are the very same, since an address can have other owners on another chain. */
function ownerOf({ externalId, methods, line }: Entry): string {
  if (externalId !== undefined) return `id ${externalId}`
  // The key is stored with each method, so a row with too many, which is refused, must not spell them all out.
  if (methods.length === 0 || methods.length > MAX_METHODS) return `line ${line}`
  const keys = methods.map((method) => `${identityKey(method)} ${method.chainId ?? ''}`)
  return keys.sort().join(' ')
}

function toRow(
  seq: number,
  owner: string,
  entry: Entry,
  method: ImportedMethod | undefined,
  { isTurnedOn }: StageOptions,
): StagedRow {
  const usable = method && !method.keptByOldSystem
  return {
    seq,
    line: entry.line,
    owner,
    external_id: entry.externalId,
    created_at: entry.createdAt,
    disabled: entry.disabled ? 1 : 0,
    access: usable ? (isTurnedOn(method.type) ? ACCESS.open : ACCESS.turnedOff) : ACCESS.none,
    method_id: method && uuidv7(),
    type: method?.type,
    identifier: method?.identifier,
    namespace: method?.namespace,
    label: method?.label,
    chain_id: method?.chainId,
  }
}

/** The rows travel as one JSON value, which is far quicker to bind than thousands of parameters. */
function selectRows({ dialect }: Workspace, rows: StagedRow[]): RawBuilder<unknown> {
  const json = JSON.stringify(rows.map((row) => Object.values(row)))
  const cells = Object.entries(COLUMNS).map(([name, type], index) => {
    const collation = dialect === 'postgres' && type === 'text' ? 'collate "C"' : ''
    return sql.raw(`cast(value ->> ${index} as ${type}) ${collation} as ${name}`)
  })
  const source = dialect === 'postgres' ? sql`jsonb_array_elements(${json}::jsonb)` : sql`json_each(${json})`
  return sql`select ${sql.join(cells)} from ${source}`
}

async function group({ keep }: Workspace): Promise<void> {
  await keep(
    'import_people',
    sql`select min(seq) as person, owner, min(line) as line, min(external_id) as external_id,
          min(created_at) as created_at, max(disabled) as disabled, max(access) as access,
          count(distinct type || ' ' || identifier) as methods
        from import_rows group by owner order by 1`,
  )
  // One row for each person that has the method, so a method that is here twice is a clash.
  await keep(
    'import_methods',
    sql`select person, identifier, type, min(r.line) as line, min(method_id) as method_id,
          min(namespace) as namespace, min(label) as label, min(chain_id) as chain_id, max(chain_id) as last_chain_id
        from import_rows r join import_people p on p.owner = r.owner
        where type is not null group by identifier, type, person`,
  )
  // Sorted now, while nothing is locked. In the order of the file, two of a method's three indexes only grow at their end.
  await keep('import_methods_in_order', sql`select * from import_methods order by method_id`)
  await keep('import_multichain', sql`select * from import_methods where chain_id <> last_chain_id`)
  await keep(
    'import_chains',
    sql`select method_id, person, chain_id from import_methods_in_order where chain_id = last_chain_id
        union all
        select distinct m.method_id, person, r.chain_id from import_rows r
        cross join import_multichain m
        where r.chain_id is not null and m.identifier = r.identifier and m.type = r.type`,
  )
}
