import { findField } from '../../server/features/import/csv-columns.js'
import { type ColumnChoices, FIELDS, type Field, SINGLE } from '../../server/features/import/fields.js'
import { quote } from '../../shared/quote.js'
import type { Invocation } from '../command.js'
import { CommandError } from '../failure.js'

/** What --map and --ignore say. */
export function readColumnChoices(options: Invocation['options']): ColumnChoices {
  const valuesOf = (name: string): string[] =>
    [options[name] ?? []].flat().map((value) => String(value).trim())
  const map = valuesOf('map').map(readPair)
  const repeated = SINGLE.find((field) => map.filter(([ours]) => ours === field).length > 1)
  if (repeated) throw new CommandError('USAGE', `--map names more than one column for ${repeated}.`)
  const ignore = valuesOf('ignore')
  if (ignore.includes('')) throw new CommandError('USAGE', "--ignore needs a column's header or number.")
  return { map, ignore }
}

function readPair(text: string): [Field, string] {
  const [, ours = '', theirs = ''] = /^([^=]*)=\s*(.*)$/s.exec(text) ?? []
  const field = findField(ours)
  if (field && theirs) return [field, theirs]
  throw new CommandError(
    'USAGE',
    `--map takes <ours>=<theirs>, not ${quote(text)}. Ours are ${FIELDS.join(', ')}, and theirs is a column's header or number.`,
  )
}
