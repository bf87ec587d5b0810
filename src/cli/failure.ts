import { TransferError } from '../server/core/transfer/errors.js'
import { SetupError } from '../server/platform/config/setup-error.js'
import { AuthError } from '../shared/errors.js'
import type { Output } from './output.js'

type FailureCode = 'USAGE' | 'NOT_FOUND' | TransferError['code'] | 'SETUP' | 'INTERNAL_ERROR'

/** A SetupError that scripts can tell apart by its code. */
export class CommandError extends SetupError {
  readonly code: FailureCode

  constructor(code: FailureCode, message: string) {
    super(message)
    this.code = code
  }
}

/** Gives the exit code. */
export function reportFailure(error: unknown, output: Output): number {
  const { code, message } = classify(error)
  output.note({ error: { code, message } }, message)
  return code === 'USAGE' ? 2 : 1
}

function classify(error: unknown): { code: FailureCode; message: string } {
  if (error instanceof CommandError || error instanceof TransferError) return error
  if (error instanceof AuthError && error.code === 'NOT_FOUND')
    return { code: error.code, message: error.message }
  if (!(error instanceof Error)) return { code: 'INTERNAL_ERROR', message: String(error) }
  // The system's refusals, such as a full disk or a folder that cannot be read, name their cause and path.
  if (error instanceof SetupError || 'syscall' in error) return { code: 'SETUP', message: error.message }
  return { code: 'INTERNAL_ERROR', message: error.stack ?? error.message }
}
