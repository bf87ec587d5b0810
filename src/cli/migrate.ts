import { describeDatabase } from '../server/platform/db/describe.js'
import { migrate } from '../server/platform/db/migrate.js'
import { withDatabase } from '../server/platform/db/open.js'
import type { Invocation } from './command.js'
import { loadCommandSettings } from './settings.js'

export async function migrateDatabase({ shell, output }: Invocation): Promise<void> {
  const { database } = await loadCommandSettings(shell)
  const { from, to } = await withDatabase(database, (db) => migrate(db, database))
  const name = describeDatabase(database)
  await output.result(
    { from, to },
    from === to
      ? `The ${name} is up to date (storage version ${to}).`
      : `Migrated the ${name} from storage version ${from} to ${to}.`,
  )
}
