#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { reportFailure } from './failure.js'
import { helpFor } from './help.js'
import { createOutput, type Output } from './output.js'
import { parseCommandLine } from './parse.js'

async function run(args: string[], output: Output): Promise<void> {
  const request = parseCommandLine(args)
  if (request.kind === 'version') {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
    await output.result({ version }, version)
  } else if (request.kind === 'help') {
    const help = helpFor(request.topic)
    await output.result({ help }, help)
  } else {
    const handler = await request.command.load()
    const change = await handler({ argument: request.argument, options: request.options, output })
    if (change) await (await import('./log-change.js')).logChange(request.command.name, change, output)
  }
}

const args = process.argv.slice(2)
// Looked for before parsing, so that a usage error is JSON too.
const output = createOutput(args.includes('--json'))
await run(args, output).catch((error) => reportFailure(error, output))
