import { setFlagsFromString } from 'node:v8'
import type { Source } from '../../server/features/import/entry.js'
import { Findings } from '../../server/features/import/findings.js'
import { importEntries } from '../../server/features/import/import-users.js'
import type { ServerSettings } from '../../server/load-settings.js'
import { identifiersInUse } from '../../server/methods/index.js'
import { hiddenProviders } from '../../server/methods/oauth/settings.js'
import { findChainId } from '../../server/platform/config/chains.js'
import { type AuthMethodType, OAUTH_PROVIDERS } from '../../shared/method-types.js'
import { quote } from '../../shared/quote.js'
import type { Change, Invocation } from '../command.js'
import { CommandError } from '../failure.js'
import { counted } from '../format.js'
import { loadCommandSettings } from '../settings.js'
import { readColumnChoices } from './column-choices.js'
import { createIdTable } from './id-table.js'
import { describeImport, describePlan, toImportReport } from './import-report.js'
import { withImportTarget } from './import-target.js'
import { withInput } from './input.js'
import { noteEverySecond } from './progress.js'

const SOURCES = new Map<string, () => Promise<Source>>([
  ['csv', async () => (await import('../../server/features/import/csv.js')).readCsv],
  ['privy', async () => (await import('../../server/features/import/privy.js')).readPrivy],
])

export async function importFrom(invocation: Invocation): Promise<Change | undefined> {
  const { options, shell, output } = invocation
  // Where memory is plentiful, V8 lets garbage grow to three times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=50')
  const read = await loadSource(options)
  const defaultChainId = await readChainOption(options.chain)
  const choices = readColumnChoices(options)
  const settings = await loadCommandSettings(shell)
  const dryRun = Boolean(options['dry-run'])
  const findings = new Findings()
  const plan = { columns: findings.columns, mostMethods: 0 }
  const ids = createIdTable(output)
  const note = noteEverySecond(output)
  const hidden = hiddenProviders(settings)
  const isTurnedOn = (type: AuthMethodType): boolean => isSetUp(settings, type)

  const summary = await withInput(invocation, (input) =>
    withImportTarget(settings.database, dryRun, (db, database) =>
      importEntries(
        db,
        database,
        read(input, {
          identifiers: identifiersInUse(settings),
          hiddenProviders: hidden,
          defaultChainId,
          choices,
          findings,
        }),
        {
          findings,
          dryRun,
          skipTaken: Boolean(options['skip-taken']),
          now: Date.now(),
          isTurnedOn,
          onBatch: (rows) => note({ progress: { rows } }, `Read ${counted(rows, 'row')} so far.`),
          onRead(mostMethods) {
            plan.mostMethods = mostMethods
            // A dry run commits nothing, and its JSON answer has the plan too.
            if (!(dryRun && output.json)) output.note({ plan }, describePlan(plan))
          },
          onIds: ids.add,
        },
      ),
    ),
  )
  const report = toImportReport(summary, findings, {
    dryRun,
    isTurnedOn,
    hidden,
    chainIds: settings.chainIds,
  })
  await ids.print({ ...report, ...plan })
  if (!output.json) output.note(report, describeImport(report, settings.database))
  return dryRun ? undefined : { users: report.users, methods: report.methods }
}

function loadSource(options: Invocation['options']): Promise<Source> {
  if (options['accounts-only']) throw new CommandError('USAGE', '--accounts-only does not go with --from.')
  const load = SOURCES.get(String(options.from).toLowerCase())
  if (load) return load()
  const known = [...SOURCES.keys()].join(' or ')
  throw new CommandError('USAGE', `--from takes ${known}, not ${quote(String(options.from))}.`)
}

async function readChainOption(chain: Invocation['options'][string]): Promise<number | undefined> {
  if (chain === undefined) return undefined
  const chainId = await findChainId(String(chain))
  if (chainId !== undefined) return chainId
  throw new CommandError(
    'USAGE',
    `--chain names the unknown chain ${quote(String(chain))}: use its numeric id.`,
  )
}

function isSetUp({ smtp, oauth }: ServerSettings, type: AuthMethodType): boolean {
  const provider = OAUTH_PROVIDERS.find((name) => name === type)
  return provider ? oauth.has(provider) : type !== 'EMAIL' || smtp !== undefined
}
