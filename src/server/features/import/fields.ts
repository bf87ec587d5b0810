import { OAUTH_PROVIDERS, type OAuthProvider } from '../../../shared/method-types.js'

/** A file has each of these at most once. */
export const SINGLE = ['id', 'chain', 'created_at'] as const
/** Any one such column may hold a user back, so --map adds to those that are found by name. */
export const SWITCHES = ['email_verified', 'disabled', 'enabled'] as const

/** What a column holds, as --map and docs/import.md call it. */
export type Field =
  (typeof SINGLE | typeof SWITCHES)[number] | 'wallet' | 'email' | Lowercase<OAuthProvider> | 'other_method'

export const WAYS_IN: readonly Field[] = [
  'wallet',
  'email',
  ...OAUTH_PROVIDERS.map((name) => name.toLowerCase() as Field),
]
export const FIELDS: readonly Field[] = [...WAYS_IN, ...SINGLE, ...SWITCHES, 'other_method']

/** What the user says about a table's columns, each by its header or its number from 1. */
export interface ColumnChoices {
  map: [Field, string][]
  ignore: string[]
}
