import { toUserReference, type UserReference } from '../../server/core/users/reference.js'
import { WRITTEN_IDENTIFIERS } from '../../server/methods/index.js'
import { quote } from '../../shared/quote.js'
import type { Invocation } from '../command.js'
import { CommandError } from '../failure.js'

/** An external id can look like any of the others, so it takes a switch. */
export function parseUserReference({
  argument = '',
  options,
}: Pick<Invocation, 'argument' | 'options'>): UserReference {
  if (options['external-id']) return { externalId: argument.trim() }
  const reference = toUserReference(argument, WRITTEN_IDENTIFIERS)
  if (reference) return reference
  const usual = WRITTEN_IDENTIFIERS.filter(({ isOn }) => !isOn)
  const kinds = ['a user id', ...usual.map(({ description }) => description)]
  throw new CommandError(
    'USAGE',
    `${quote(argument)} is not ${kinds.slice(0, -1).join(', ')} or ${kinds.at(-1)}. For an imported user's old id, add --external-id.`,
  )
}
