import { hostname, userInfo } from 'node:os'
import { storeForLog } from '../server/core/upkeep/command-log.js'
import { describeError } from '../server/platform/observability/logger.js'
import type { Change } from './command.js'
import { withExistingDatabase } from './database.js'
import type { Output } from './output.js'
import { loadCommandSettings } from './settings.js'

/** Leaves a line for the server's log. The change is made by now, so nothing here fails the command. */
export async function logChange(operation: string, change: Change, output: Output): Promise<void> {
  const operator = `${systemUser()}@${hostname()}`
  const fields = { operation, by: 'command line', operator, at: new Date().toISOString(), ...change }
  try {
    await withExistingDatabase((await loadCommandSettings()).database, (db) => storeForLog(db, fields))
  } catch (error) {
    const warning = `The change is made, but will not be in the server's log: ${describeError(error)}`
    output.note({ warning }, warning)
  }
}

function systemUser(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username
  } catch {
    // A container's user may have no name.
    return String(process.getuid?.())
  }
}
