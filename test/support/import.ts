import { runJson } from './cli.js'
import { inDatabase } from './server.js'

type Env = Record<string, string>

export const importCsv = (env: Env, lines: string[], ...flags: string[]) =>
  runJson(['users', 'import', '--from', 'csv', ...flags], { env, input: lines.join('\n') })

/** A well-formed address that nobody has the key of. */
export const addressNumber = (number: number) => `0xaaaa${number.toString(16).padStart(36, '0')}`

/** Every row that an import may write. */
export const accountRows = (env: Env) =>
  inDatabase(env, async (db) => ({
    users: await db.selectFrom('users').selectAll().orderBy('id').execute(),
    methods: await db.selectFrom('user_auth').selectAll().orderBy('id').execute(),
    chains: await db.selectFrom('wallet_chains').selectAll().orderBy('auth_id').orderBy('chain_id').execute(),
  }))
