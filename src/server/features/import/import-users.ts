import { nextUserIds } from '../../core/transfer/id-counter.js'
import type { DatabaseSettings } from '../../platform/config/database.js'
import type { Db } from '../../platform/db/tables.js'
import { UnreadableText } from '../../platform/text/decode-text.js'
import { findClashesInFile, findClashesWithDatabase, findCrowdedUsers, matchWithDatabase } from './clashes.js'
import type { Entry } from './entry.js'
import { badFile, type Findings } from './findings.js'
import { type IdRow, type ImportSummary, readIdTable, summarize } from './report.js'
import { type StageOptions, stage } from './stage.js'
import { type Workspace, withWorkspace } from './workspace.js'
import { planUsers, writeUsers } from './write-users.js'

export interface ImportOptions extends StageOptions {
  /** The same that the entries' source reports to. */
  findings: Findings
  dryRun: boolean
  skipTaken: boolean
  now: number
  /** Called once the file is read, and before anything is written. */
  onRead(mostMethods: number): void
  /** Called before the import is certain to be committed, so keep the rows until it returns. */
  onIds(rows: IdRow[]): void
}

/** Adds another system's users to a database that may have its own, all or nothing. */
export function importEntries(
  db: Db,
  settings: DatabaseSettings,
  entries: AsyncIterable<Entry>,
  options: ImportOptions,
): Promise<ImportSummary> {
  const { findings, dryRun, skipTaken } = options

  async function check(space: Workspace): Promise<void> {
    await matchWithDatabase(space)
    const anyTaken = !skipTaken && (await findClashesWithDatabase(space, findings))
    findings.throwIfAnyProblem(
      anyTaken ? 'To leave out the users who clash with an account, add --skip-taken.' : '',
    )
  }

  return withWorkspace(db, settings, async ({ read, write }) => {
    await read(async (space) => {
      await stage(space, entries, options).catch((error) => {
        throw error instanceof UnreadableText ? badFile(error.message) : error
      })
      await findClashesInFile(space, findings)
      options.onRead(await findCrowdedUsers(space, findings))
    })
    await (dryRun ? read : write)(async (space) => {
      await check(space)
      await planUsers(space, dryRun ? undefined : nextUserIds(settings))
      if (!dryRun) await writeUsers(space, options.now)
    })
    return read(async (space) => {
      for await (const rows of readIdTable(space)) options.onIds(rows)
      return summarize(space)
    })
  })
}
