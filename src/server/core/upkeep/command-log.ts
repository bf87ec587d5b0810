import { type Job, repeat } from '../../platform/background/job.js'
import { isPostgres } from '../../platform/db/dialect.js'
import type { Db } from '../../platform/db/tables.js'
import { describeError } from '../../platform/observability/logger.js'
import { timeOrderedId } from '../../platform/secrets/random.js'
import type { Uses } from '../parts.js'

// A command runs in someone's shell, whose output nobody keeps. So its change reaches a server's log through the database.

const POLL_MS = 1000

export async function storeForLog(db: Db, fields: object): Promise<void> {
  await db
    .insertInto('command_log')
    .values({ id: timeOrderedId(), fields: JSON.stringify(fields) })
    .execute()
}

/** Logs what commands have stored. An idle server leaves PostgreSQL alone. */
export function followCommandLog({ db, logger, activity }: Uses<'db' | 'logger' | 'activity'>): Job {
  let seen: number | undefined

  async function logStored(): Promise<void> {
    for (const { id, fields } of await db.selectFrom('command_log').selectAll().orderBy('id').execute()) {
      // Whichever replica deletes the row logs it.
      const taken = await db.deleteFrom('command_log').where('id', '=', id).returning('id').executeTakeFirst()
      if (taken) logger.info({ event: 'admin_change', ...JSON.parse(fields) }, 'admin change')
    }
  }

  return repeat(POLL_MS, () => {
    if (isPostgres(db) && activity() === seen) return undefined
    seen = activity()
    return logStored().catch((error) =>
      logger.debug({ reason: describeError(error) }, "could not read the commands' changes"),
    )
  })
}
