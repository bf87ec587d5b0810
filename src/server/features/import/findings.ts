import { AuthError } from '../../../shared/errors.js'
import { TransferError } from '../../core/transfer/errors.js'

export const MAX_LISTED_PROBLEMS = 50
const MAX_KINDS = 100

export function badValue(problem: string): AuthError {
  return new AuthError('INVALID_INPUT', problem)
}

export function badFile(problem: string): TransferError {
  return new TransferError('BAD_EXPORT', `The file ${problem}. Nothing was imported.`)
}

export interface TakenColumn {
  name: string
  takenFor: string
}

/** What an import meets on its way. It gathers every problem, so that one round of mending is enough. */
export class Findings {
  /** How many were left out, for each kind of method that siwegate does not have. */
  readonly leftOut: Map<string, number> = new Map()
  readonly columns: TakenColumn[] = []
  readonly warnings: string[] = []
  readonly #listed: { line: number; text: string }[] = []
  #badValues = 0
  #clashes = 0

  leaveOut(name: string): void {
    const kind = this.leftOut.has(name) || this.leftOut.size < MAX_KINDS ? name : 'other'
    this.leftOut.set(kind, (this.leftOut.get(kind) ?? 0) + 1)
  }

  refuse(line: number, text: string): void {
    if (this.#badValues++ < MAX_LISTED_PROBLEMS) this.#listed.push({ line, text })
  }

  /** Notes a `badValue`. Any other error is thrown on. */
  refuseFor(line: number, error: unknown, prefix = ''): void {
    if (!(error instanceof AuthError) || error.code !== 'INVALID_INPUT') throw error
    this.refuse(line, prefix + error.message)
  }

  /** `listed` are the first of `total`. */
  addClashes(listed: { line: number; text: string }[], total: number): void {
    this.#listed.push(...listed)
    this.#clashes += total
  }

  throwIfAnyProblem(advice = ''): void {
    const total = this.#badValues + this.#clashes
    if (total === 0) return
    const lines = this.#listed
      .toSorted((a, b) => a.line - b.line)
      .slice(0, MAX_LISTED_PROBLEMS)
      .map(({ line, text }) => `Line ${line}: ${text}`)
    if (total > lines.length) lines.push(`And ${total - lines.length} more.`)
    const message = [...lines, `Nothing was imported. ${advice}`.trim()].join('\n')
    throw new TransferError(this.#badValues > 0 ? 'BAD_EXPORT' : 'CONFLICT', message)
  }
}
