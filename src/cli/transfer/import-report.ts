import type { Findings, TakenColumn } from '../../server/features/import/findings.js'
import type { ImportCounts, ImportSummary } from '../../server/features/import/report.js'
import type { DatabaseSettings } from '../../server/platform/config/database.js'
import { describeDatabase } from '../../server/platform/db/describe.js'
import type { AuthMethodType } from '../../shared/method-types.js'
import { quote } from '../../shared/quote.js'
import { counted, printable } from '../format.js'

/** For the uses of a column that --map has no name for. */
const USES: Record<string, string> = {
  counted: 'counted, and left out',
  credential: "says what kind the row's method is",
}

export interface ImportReport extends ImportCounts {
  dryRun: boolean
  /** Methods that were not imported, by kind. */
  leftOut: Record<string, number>
  warnings: string[]
}

interface Circumstances {
  dryRun: boolean
  isTurnedOn(type: AuthMethodType): boolean
  /** The providers whose ids were not read. */
  hidden: readonly AuthMethodType[]
  chainIds: readonly number[]
}

export function toImportReport(
  { types, chainIds, stillEnabled, ...counts }: ImportSummary,
  findings: Findings,
  { dryRun, isTurnedOn, hidden, chainIds: supported }: Circumstances,
): ImportReport {
  const warnings = [...findings.warnings]
  if (stillEnabled > 0)
    warnings.push(
      `Not disabled, because they are already here: ${counted(stillEnabled, 'user')}. Use \`siwegate users disable\`.`,
    )
  const turnedOff = types.filter((type) => !isTurnedOn(type))
  if (turnedOff.length > 0) warnings.push(`These settings do not turn on ${turnedOff.join(', ')}.`)
  if (findings.leftOut.has('solana wallet'))
    warnings.push('Solana wallets are imported only while WEB3_SUPPORTED_CHAINS has solana.')
  for (const type of hidden.filter((name) => findings.leftOut.has(name.toLowerCase())))
    warnings.push(`${type} ids are imported only while the OAUTH_${type}_* settings are set.`)
  const unsupported = chainIds.filter((id) => !supported.includes(id))
  if (unsupported.length > 0)
    warnings.push(
      `WEB3_SUPPORTED_CHAINS lacks chain ${unsupported.join(', ')}, so no smart wallet can sign in there.`,
    )
  return { dryRun, ...counts, leftOut: Object.fromEntries([...findings.leftOut].sort()), warnings }
}

/** How the file was understood. */
export function describePlan({
  columns,
  mostMethods,
}: {
  columns: TakenColumn[]
  mostMethods: number
}): string {
  const described = ({ name, takenFor }: TakenColumn): string =>
    `Column ${quote(name)}: ${USES[takenFor] ?? takenFor}`
  return [
    ...columns.map(described),
    `The most methods that one user gets: ${mostMethods.toLocaleString('en-US')}`,
  ].join('\n')
}

export function describeImport(report: ImportReport, database: DatabaseSettings): string {
  const { dryRun, users, methods, leftOut, warnings } = report
  const counts: [string, number][] = [
    ['Users who are already here', report.alreadyPresent],
    ['Methods in the file that their accounts lack, and do not get', report.methodsNotAdded],
    ['Chains added to wallets that had none', report.chainsAdded],
    ['Users left out because they clash with an account', report.taken],
    ['Users with no way in', report.noWayIn],
    ['Users whose only ways in are not turned on', report.needMethodTurnedOn],
    [
      'Wallets with no chain, which open only to their key (a smart wallet needs --chain)',
      report.walletsWithoutChain,
    ],
    ...Object.entries(leftOut).map(([kind, count]): [string, number] => [
      `Left out, ${printable(kind)}`,
      count,
    ]),
  ]
  return [
    `${dryRun ? 'Would import' : 'Imported'} ${counted(users, 'user')} and ${counted(methods, 'method')} into the ${describeDatabase(database)}.`,
    ...counts
      .filter(([, count]) => count > 0)
      .map(([what, count]) => `${what}: ${count.toLocaleString('en-US')}`),
    ...warnings,
    ...(dryRun ? ['This was a dry run: nothing was changed.'] : []),
  ].join('\n')
}
