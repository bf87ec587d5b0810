import type Libsql from 'libsql'
import { SetupError } from '../../config/setup-error.js'
import { describeError } from '../../observability/logger.js'

export async function loadLibsql(): Promise<typeof Libsql> {
  try {
    return (await import('libsql')).default
  } catch (error) {
    // A bundler's copy cannot find the binary. The installed one can, if it is within reach of the bundle.
    try {
      const requireInstalled = process.getBuiltinModule('node:module').createRequire(import.meta.url)
      return requireInstalled('libsql')
    } catch {
      throw new SetupError(
        `Cannot load libsql, the SQLite driver: ${describeError(error).split('\n')[0]}. Its binary cannot be bundled: list siwegate under "dependencies", not "devDependencies", and install those where the server runs. Or set DATABASE_URL to PostgreSQL, which needs no binary.`,
      )
    }
  }
}
