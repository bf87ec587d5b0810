import type { Readable, Writable } from 'node:stream'

/** Where a command runs. Node's `process` is one. */
export interface Shell {
  env: Record<string, string | undefined>
  cwd(): string
  stdin: Readable & { isTTY?: boolean }
  stdout: Writable
  stderr: Writable
  exitCode?: number | string | null
}
