import type { Readable, Writable } from 'node:stream'

/** Where a command runs. Node's `process` is one. */
export interface Shell {
  env: Record<string, string | undefined>
  /** Where the settings are looked for. A file that a command names is opened as it was typed. */
  cwd(): string
  stdin: Readable & { isTTY?: boolean }
  stdout: Writable
  stderr: Writable
  exitCode?: number | string | null
}
