import { hostname, userInfo } from 'node:os'
import { storeForLog } from '../server/core/upkeep/command-log.js'
import { describeError } from '../server/platform/observability/logger.js'
import type { Change, Invocation } from './command.js'
import { withExistingDatabase } from './database.js'
import { loadCommandSettings } from './settings.js'

/** Leaves a line for the server's log. The change is made by now, so nothing here fails the command. */
export async function logChange(
  { shell, output }: Invocation,
  operation: string,
  change: Change,
): Promise<void> {
  const operator = `${shell.env.SUDO_USER ?? systemUser()}@${hostname()}`
  const fields = { operation, by: 'command line', operator, at: new Date().toISOString(), ...change }
  try {
    await withExistingDatabase((await loadCommandSettings(shell)).database, (db) => storeForLog(db, fields))
  } catch (error) {
    const warning = `The change is made, but will not be in the server's log: ${describeError(error)}`
    output.note({ warning }, warning)
  }
}

function systemUser(): string {
  try {
    return userInfo().username
  } catch {
    // A container's user may have no name.
    return String(process.getuid?.())
  }
}
