import { open, rm } from 'node:fs/promises'
import type { Totals } from '../../server/core/transfer/format.js'
import { type ExportOptions, writeExport } from '../../server/core/transfer/write-export.js'
import { SetupError } from '../../server/platform/config/setup-error.js'
import type { Db } from '../../server/platform/db/tables.js'
import type { Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { CommandError } from '../failure.js'
import type { Output } from '../output.js'
import { loadCommandSettings } from '../settings.js'
import { createProgress, describeTotals } from './progress.js'

type Write = ExportOptions['write']

export async function exportUsers({
  argument: file = '-',
  options,
  shell,
  output,
}: Invocation): Promise<void> {
  const { database } = await loadCommandSettings(shell)
  const accountsOnly = Boolean(options['accounts-only'])
  const progress = createProgress(output, 'Exporting')

  function exportFrom(db: Db): Promise<Totals> {
    const produce = (write: Write): Promise<Totals> =>
      writeExport(db, database, { accountsOnly, write, progress })
    return file === '-' ? produce((text) => writeToPipe(output, text)) : intoNewFile(file, produce)
  }
  const totals = await withExistingDatabase(database, exportFrom, { readOnly: true })

  const summary = `Exported ${describeTotals(totals)}.`
  if (file === '-') output.note(totals, summary)
  else await output.result(totals, summary)
}

async function writeToPipe(output: Output, text: string): Promise<void> {
  if (!(await output.write(text)))
    throw new SetupError('The export is incomplete: its reader stopped reading.')
}

async function intoNewFile<T>(file: string, produce: (write: Write) => Promise<T>): Promise<T> {
  const handle = await open(file, 'wx', 0o600).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EEXIST') throw error
    throw new CommandError('CONFLICT', `${file} already exists. Remove it, or choose another name.`)
  })
  try {
    const result = await produce((text) => handle.appendFile(text))
    await handle.sync()
    return result
  } catch (error) {
    await rm(file, { force: true })
    throw error
  } finally {
    await handle.close()
  }
}
