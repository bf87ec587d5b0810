import { type RawBuilder, sql } from 'kysely'
import { quote } from '../../../shared/quote.js'
import { MAX_METHODS } from '../../core/accounts/methods.js'
import { type Findings, MAX_LISTED_PROBLEMS } from './findings.js'
import { countRows, type Workspace } from './workspace.js'

interface Clash {
  line: number
  type: string
  identifier: string
}

/** Notes each method that the file gives to two users. */
export async function findClashesInFile(space: Workspace, findings: Findings): Promise<void> {
  const clashes = sql<Clash & { first_line: number }>`
    select line, m.type, m.identifier, first_line from import_methods m
    join (select identifier, type, min(line) as first_line, min(method_id) as first_id from import_methods
          group by identifier, type having count(*) > 1) as shared
      on shared.identifier = m.identifier and shared.type = m.type and method_id <> first_id`
  await report(
    space,
    findings,
    clashes,
    ({ type, identifier, first_line }) =>
      `${type} ${quote(identifier)} is also another user's, on line ${first_line}. If they are one user, give both the same id.`,
  )
}

/** Notes each user who would get more methods than an account may have, and gives the most that one gets. */
export async function findCrowdedUsers({ run }: Workspace, findings: Findings): Promise<number> {
  const most = await run(
    sql<{ line: number; external_id: string | null; methods: number }>`select line, external_id, methods
      from import_people order by methods desc, person limit ${sql.lit(MAX_LISTED_PROBLEMS)}`,
  )
  for (const { line, external_id, methods } of most.filter((user) => user.methods > MAX_METHODS)) {
    const count = `${methods.toLocaleString('en-US')} methods, and an account may have ${MAX_METHODS}`
    findings.refuse(
      line,
      external_id === null
        ? `It has ${count}.`
        : `The id ${quote(external_id)} has ${count}. If it is not one user's, leave its column out with --ignore, or name the right one with --map id=<column>.`,
    )
  }
  return most[0]?.methods ?? 0
}

/**
 * Makes `import_found`, of the people that the database knows of. Someone is `present` if an earlier import
 * made them, and `taken` if their id or one of their methods is another account's.
 */
export async function matchWithDatabase({ keep, table }: Workspace): Promise<void> {
  await keep(
    'import_known',
    sql`select person, line, m.type, m.identifier, method_id, a.id as auth_id, a.user_id, a.has_key
        from import_methods m cross join ${table('user_auth')} a
        where a.identifier = m.identifier and a.type = m.type`,
  )
  // A contract that is proven here only on other chains than the file's may have other owners.
  await keep(
    'import_elsewhere',
    sql`select distinct k.person from import_known k
        join import_chains c on c.method_id = k.method_id join ${table('wallet_chains')} w on w.auth_id = k.auth_id
        where has_key = 0 group by k.person, k.method_id
        having max(case when w.chain_id = c.chain_id then 1 else 0 end) = 0`,
  )
  // Two systems may both have a user 1, so an id that is here counts only along with one of its methods.
  await keep(
    'import_found',
    sql`select p.person, coalesce(holder, u.id) as user_id, u.id as namesake, p.methods - coalesce(known, 0) as lacking,
          case when holders = 1 and holder = u.id then 'present'
               when holders = 1 and p.external_id is null and known = p.methods and e.person is null then 'present'
               else 'taken' end as status
        from import_people p
        left join ${table('users')} u on u.external_id = p.external_id
        left join import_elsewhere e on e.person = p.person
        left join (select person, count(*) as known, count(distinct user_id) as holders, min(user_id) as holder
                   from import_known group by person) as k on k.person = p.person
        where p.methods > 0 and (u.id is not null or known is not null)`,
  )
}

/** Notes why each `taken` person is, and says whether there are any. */
export async function findClashesWithDatabase(space: Workspace, findings: Findings): Promise<boolean> {
  const clashes = sql<Clash & { user_id: number }>`
    select k.line, k.type, k.identifier, k.user_id from import_found f join import_known k on k.person = f.person
    where status = 'taken' and (namesake is null or namesake <> k.user_id)
    union all
    select p.line, 'The id', p.external_id, namesake from import_found f join import_people p on p.person = f.person
    where status = 'taken' and lacking = p.methods`
  return report(
    space,
    findings,
    clashes,
    ({ type, identifier, user_id }) => `${type} ${quote(identifier)} already belongs to user ${user_id}.`,
  )
}

async function report<Row extends Clash>(
  space: Workspace,
  findings: Findings,
  clashes: RawBuilder<Row>,
  describe: (clash: Row) => string,
): Promise<boolean> {
  const first = await space.run(sql<Row>`${clashes} order by 1, 3 limit ${sql.lit(MAX_LISTED_PROBLEMS)}`)
  if (first.length === 0) return false
  const listed = first.map((clash) => ({ line: clash.line, text: describe(clash) }))
  findings.addClashes(listed, await countRows(space, clashes))
  return true
}
