import { tmpdir } from 'node:os'
import { sep } from 'node:path'
import { type DatabaseSettings, POSTGRES_EXAMPLE } from './database.js'
import type { SettingsReader } from './reader.js'

export interface KnownHost {
  name: string
  /** The variables that it sets for a running process. A build or a pulled .env file has not got them all. */
  signs: string[]
  /** Its processes come and go, and each has a disk of its own. */
  serverless: boolean
  /** The host puts the visitor's address there, whatever the visitor sent. */
  addressHeader?: string
}

const LAMBDA = 'AWS_LAMBDA_FUNCTION_NAME'

/** Those that run on Lambda come before it. */
const HOSTS: readonly KnownHost[] = [
  { name: 'Vercel', signs: ['VERCEL_REGION'], serverless: true, addressHeader: 'x-vercel-forwarded-for' },
  {
    name: 'Netlify',
    signs: [LAMBDA, 'SITE_ID', 'SITE_NAME', 'URL'],
    serverless: true,
    addressHeader: 'x-nf-client-connection-ip',
  },
  { name: 'AWS Lambda', signs: [LAMBDA], serverless: true },
  { name: 'Cloud Run', signs: ['K_SERVICE', 'K_REVISION'], serverless: true },
  {
    name: 'Fly.io',
    signs: ['FLY_APP_NAME', 'FLY_MACHINE_ID'],
    serverless: false,
    addressHeader: 'fly-client-ip',
  },
]

export function findKnownHost(reader: SettingsReader): KnownHost | undefined {
  // `vercel dev`, on the developer's own machine.
  if (reader.read('VERCEL_REGION', 'iad1', String) === 'dev1') return undefined
  return HOSTS.find(({ signs }) => signs.every((name) => reader.has(name)))
}

/** A SQLite file that the operator has put elsewhere than in the temporary folder is taken to be on a volume. */
export function refuseLostDatabase(
  reader: SettingsReader,
  host: KnownHost,
  database: DatabaseSettings,
): void {
  if (database.dialect !== 'sqlite') return
  const reason = `on ${host.name}, where each process would have a SQLite file of its own, and lose it`
  if (!reader.has('DATABASE_URL') || database.file.startsWith(tmpdir() + sep))
    reader.refuse('DATABASE_URL', `must name PostgreSQL ${reason}`, POSTGRES_EXAMPLE)
}
