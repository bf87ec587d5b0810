import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parseEnvFile, type RawSetting } from './env-file.js'

export interface SettingSources {
  /** Settings by their documented names. They win over the environment and the files. */
  settings?: Readonly<Record<string, string | number | undefined>>
  /** Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>>
  /** Holds `.env.local`, `.env` and `.siwegate/`. Default: the working directory. */
  directory?: string
}

export async function gatherSettings(
  { settings = {}, env = process.env }: SettingSources,
  directory: string,
  defaults: SettingSources['settings'] = {},
): Promise<Map<string, RawSetting>> {
  // Weakest first: a later entry replaces an earlier one.
  return new Map([
    ...fromRecord(defaults),
    ...(await readEnvFile(directory, '.env')),
    ...(await readEnvFile(directory, '.env.local')),
    // Vite and Vitest put BASE_URL=/ in the environment, for a purpose of their own.
    ...fromRecord(env).filter(([name, { value }]) => name !== 'BASE_URL' || value !== '/'),
    ...fromRecord(settings),
  ])
}

function fromRecord(record: NonNullable<SettingSources['settings']>): [string, RawSetting][] {
  return Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, { value: String(value) }])
}

async function readEnvFile(directory: string, name: string): Promise<Map<string, RawSetting>> {
  try {
    return parseEnvFile(await readFile(join(directory, name)), name)
  } catch (error) {
    // A folder named .env is usually a Python virtual environment.
    if (['ENOENT', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return new Map()
    throw error
  }
}
