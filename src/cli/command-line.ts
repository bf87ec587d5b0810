import { readFileSync } from 'node:fs'
import { reportFailure } from './failure.js'
import { helpFor } from './help.js'
import { createOutput, type Output } from './output.js'
import { parseCommandLine } from './parse.js'
import type { Shell } from './shell.js'

/** Never rejects: a failure is printed, and sets the exit code. */
export async function runCommandLine(args: string[], shell: Shell): Promise<void> {
  // Looked for before parsing, so that a usage error is JSON too.
  const output = createOutput(shell, args.includes('--json'))
  try {
    await run(args, shell, output)
  } catch (error) {
    shell.exitCode = reportFailure(error, output)
  }
}

async function run(args: string[], shell: Shell, output: Output): Promise<void> {
  const request = parseCommandLine(args)
  if (request.kind === 'version') {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
    await output.result({ version }, version)
  } else if (request.kind === 'help') {
    const help = helpFor(request.topic)
    await output.result({ help }, help)
  } else {
    const { command, argument, options } = request
    const invocation = { argument, options, shell, output }
    const change = await (await command.load())(invocation)
    if (change) await (await import('./log-change.js')).logChange(invocation, command.name, change)
  }
}
