import { parseArgs } from 'node:util'
import { quote } from '../shared/quote.js'
import type { Command, Invocation } from './command.js'
import { COMMANDS, COMMON_OPTIONS, commandsUnder } from './commands.js'
import { CommandError } from './failure.js'

type Request =
  | { kind: 'version' }
  | { kind: 'help'; topic: string }
  | ({ kind: 'run'; command: Command } & Pick<Invocation, 'argument' | 'options'>)

export function parseCommandLine(args: string[]): Request {
  if (args[0] === 'help') return parseCommandLine([...args.slice(1), '--help'])
  const [first = '', second] = args.filter((arg) => !arg.startsWith('-'))
  const command = COMMANDS.find(({ name }) => name === first || name === `${first} ${second}`)
  const topic = command?.name ?? (commandsUnder(first).length > 0 ? first : '')
  const refuse = (problem: string): CommandError =>
    new CommandError('USAGE', `${problem} See \`${`siwegate ${topic}`.trim()} --help\`.`)

  const unknown = topic === first ? second : first
  if (!command && unknown) throw refuse(`There is no command ${quote(`${topic} ${unknown}`.trim())}.`)

  const { values: options, positionals } = readOptions(args, command, refuse)
  if (options.version) return { kind: 'version' }
  if (options.help || (!command && !topic)) return { kind: 'help', topic }
  if (!command) {
    const names = commandsUnder(topic).map(({ name }) => name.slice(topic.length + 1))
    throw refuse(`\`${topic}\` needs one of: ${names.join(', ')}.`)
  }

  const given = positionals.slice(command.name.split(' ').length)
  const extra = given[command.argument ? 1 : 0]
  if (extra !== undefined) throw refuse(`Unexpected argument ${quote(extra)}.`)
  if (command.argument?.startsWith('<') && !given[0]) throw refuse(`\`${topic}\` needs ${command.argument}.`)
  return { kind: 'run', command, argument: given[0], options }
}

function readOptions(
  args: string[],
  command: Command | undefined,
  refuse: (problem: string) => CommandError,
): { values: Invocation['options']; positionals: string[] } {
  const known = { ...command?.options, ...COMMON_OPTIONS }
  const types = Object.entries(known).map(([name, { value, multiple = false }]) => [
    name,
    { type: value ? 'string' : 'boolean', multiple },
  ])
  const options = { ...Object.fromEntries(types), help: { type: 'boolean', short: 'h' } }
  // Not strict, because Node's own messages advise passing a mistyped option as an argument.
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true })
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    if (!Object.hasOwn(known, token.name)) throw refuse(`There is no option ${quote(token.rawName)}.`)
    const needsValue = Boolean(known[token.name]?.value)
    if (needsValue !== (token.value !== undefined)) {
      throw refuse(`${token.rawName} ${needsValue ? 'needs a' : 'takes no'} value.`)
    }
  }
  return { values: values as Invocation['options'], positionals }
}
