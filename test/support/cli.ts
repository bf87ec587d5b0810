import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { runCommandLine } from '../../src/cli/command-line.js'
import { tempDirectory } from './server.js'

export interface CommandOptions {
  env?: Record<string, string>
  directory?: string
  input?: string
}

type Run = (
  args: string[],
  options?: CommandOptions,
) => Promise<{ status: number; stdout: string; stderr: string }>

/**
 * A command with no settings but those given. It runs in this process, since starting another takes longer than most
 * commands. `serve`, and the variables that Node itself reads, need `runProcess`.
 */
export const runCli: Run = async (args, { env = {}, directory = tempDirectory(), input = '' } = {}) => {
  const [stdin, stdout, stderr] = [Readable.from([Buffer.from(input)]), new PassThrough(), new PassThrough()]
  const printed = { stdout: text(stdout), stderr: text(stderr) }
  const shell = { env, cwd: () => directory, stdin, stdout, stderr, exitCode: 0 }
  await runCommandLine(args, shell)
  stdout.end()
  stderr.end()
  return { status: shell.exitCode, stdout: await printed.stdout, stderr: await printed.stderr }
}

/** Runs commands with --json. The answer is `data`, a failure `error`. */
export const withJson = (run: Run) => async (args: string[], options?: CommandOptions) => {
  const result = await run([...args, '--json'], options)
  const lastNote = JSON.parse(result.stderr.trim().split('\n').at(-1) || '{}')
  return { ...result, data: result.stdout ? JSON.parse(result.stdout) : undefined, error: lastNote.error }
}

export const runJson = withJson(runCli)
