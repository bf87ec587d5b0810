import { loadExport } from '../../server/core/transfer/load-export.js'
import { WRITTEN_IDENTIFIERS } from '../../server/methods/index.js'
import { describeDatabase } from '../../server/platform/db/describe.js'
import type { Change, Invocation } from '../command.js'
import { CommandError } from '../failure.js'
import { loadCommandSettings } from '../settings.js'
import { withInput } from './input.js'
import { createProgress, describeTotals } from './progress.js'

export async function importUsers(invocation: Invocation): Promise<Change | undefined> {
  const { argument, options, shell, output } = invocation
  if (argument === undefined && shell.stdin.isTTY) {
    throw new CommandError('USAGE', 'Name the file to import, or pipe an export in.')
  }
  if (options.from !== undefined) return (await import('./import-from.js')).importFrom(invocation)
  const stray = ['dry-run', 'chain', 'skip-taken', 'map', 'ignore'].find(
    (name) => options[name] !== undefined,
  )
  if (stray) throw new CommandError('USAGE', `--${stray} needs --from csv or --from privy.`)

  const settings = await loadCommandSettings(shell)
  return withInput(invocation, async (input) => {
    const totals = await loadExport(settings, input, {
      accountsOnly: Boolean(options['accounts-only']),
      identifiers: WRITTEN_IDENTIFIERS,
      progress: createProgress(output, 'Importing'),
      warn: (warning) => output.note({ warning }, warning),
    })
    await output.result(
      totals,
      `Imported ${describeTotals(totals)} into the ${describeDatabase(settings.database)}.`,
    )
    return totals
  })
}
