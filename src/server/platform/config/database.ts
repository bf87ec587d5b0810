import { join, resolve } from 'node:path'
import { BadValue, type SettingsReader } from './reader.js'
import { integer, matching } from './values.js'

export interface SqliteSettings {
  dialect: 'sqlite'
  file: string
}

export interface PostgresSettings {
  dialect: 'postgres'
  url: string
  schema: string
  poolSize: number
}

export type DatabaseSettings = SqliteSettings | PostgresSettings

export const STATE_FOLDER = '.siwegate'
export const POSTGRES_EXAMPLE = 'postgres://user:password@localhost:5432/app'

export function readDatabaseSettings(reader: SettingsReader, directory: string): DatabaseSettings {
  const schemaName = matching(/^(?!pg_)[a-z_][a-z0-9_]{0,62}$/, 'lower-case letters, digits and underscores')
  const schema = reader.read('DATABASE_SCHEMA', 'siwegate', schemaName) ?? 'siwegate'
  const poolSize = reader.read('DATABASE_POOL_SIZE', '10', integer(1, 1000)) ?? 10

  const parse = (text: string): DatabaseSettings => {
    const file = /^sqlite:(?:\/\/)?(.+)$/i.exec(text)?.[1]
    if (file === ':memory:') throw new BadValue('must name a file, so that accounts outlive a restart')
    if (file) return { dialect: 'sqlite', file: resolve(directory, file) }
    // `user@/name?host=/socket` is a PostgreSQL URL, though not a WHATWG one.
    if (/^postgres(ql)?:\/\//i.test(text) && URL.canParse(text.replace('@/', '@socket/'))) {
      if (/[?&]sslrootcert=system(&|$)/.test(text) && /[?&]sslmode=(disable|no-verify)(&|$)/.test(text)) {
        throw new BadValue(
          'has sslrootcert=system, which checks the certificate, and an sslmode that does not',
        )
      }
      return { dialect: 'postgres', url: text, schema, poolSize }
    }
    throw new BadValue(
      'must be sqlite:<file> or a postgres:// URL, with any special characters in the password percent-encoded',
    )
  }
  return (
    reader.read('DATABASE_URL', POSTGRES_EXAMPLE, parse) ?? {
      dialect: 'sqlite',
      file: join(directory, STATE_FOLDER, 'siwegate.db'),
    }
  )
}
