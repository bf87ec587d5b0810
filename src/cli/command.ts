import type { Output } from './output.js'
import type { Shell } from './shell.js'

export interface Invocation {
  argument?: string
  options: Record<string, string | string[] | boolean | undefined>
  shell: Shell
  output: Output
}

/** What the log says of a change, besides the command and who ran it. */
export type Change = Record<string, string | number | boolean>

export interface CommandOption {
  help: string
  /** Names the option's value. Without it, the option is a switch. */
  value?: string
  /** It may be given several times, and its value is a list. */
  multiple?: boolean
}

export interface Command {
  name: string
  summary: string
  details?: string
  /** `<required>` or `[optional]`. */
  argument?: string
  options?: Record<string, CommandOption>
  /** Each command's code is loaded only when it runs, so that `serve` starts fast. */
  load(): Promise<(invocation: Invocation) => Promise<void> | Promise<Change | undefined>>
}
