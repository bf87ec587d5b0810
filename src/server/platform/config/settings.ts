import { type AdminSettings, readAdminSettings } from './admin.js'
import { type BrandSettings, readBrandSettings } from './brand.js'
import { type ChainSettings, readChainSettings } from './chains.js'
import { type CookieSettings, readCookieSettings } from './cookies.js'
import { type DatabaseSettings, readDatabaseSettings } from './database.js'
import { findKnownHost, refuseLostDatabase } from './known-hosts.js'
import { type MessageSettings, readMessageSettings } from './messages.js'
import { ORIGINS_EXAMPLE, readAllowedOrigins } from './origins.js'
import type { SettingsReader } from './reader.js'
import { readTokenSettings, type TokenSettings } from './tokens.js'
import { parseTrustProxy, type TrustProxy, trustHeader, trustUnset } from './trust-proxy.js'
import { baseUrl, integer, matching, oneOf, ownSecret, secret } from './values.js'

/** The settings that belong to no one sign-in method. */
export interface Settings extends BrandSettings, ChainSettings, MessageSettings, TokenSettings {
  directory: string
  production: boolean
  port: number
  host: string
  /** Without a trailing slash. */
  baseUrl: string
  allowedOrigins: readonly string[]
  walletConnectProjectId?: string
  database: DatabaseSettings
  /** Absent only outside production, where one is generated. */
  encryptionKey?: string
  previousEncryptionKey?: string
  /** Absent while cookie sessions are off. */
  cookies?: CookieSettings
  accountMerge: boolean
  rateLimit: boolean
  rateLimitFactor: number
  trustProxy: TrustProxy
  logLevel: (typeof LOG_LEVELS)[number]
  metricsToken?: string
  /** Absent while the admin API is off. */
  admin?: AdminSettings
}

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const
const KEY_EXAMPLE = '$(openssl rand -hex 32), in a shell'
const MOVING_KEYS =
  '. If the server has run with it, start once with it in SESSION_ENCRYPTION_KEY_PREVIOUS, then run `siwegate keys rotate --revoke-old`'
const BASE_URL_EXAMPLE = 'https://auth.example.com'

export async function readCommonSettings(reader: SettingsReader, directory: string): Promise<Settings> {
  const mode = reader.read('NODE_ENV', 'production', String)?.toLowerCase()
  const host = findKnownHost(reader)
  const database = readDatabaseSettings(reader, directory)
  if (host?.serverless) refuseLostDatabase(reader, host, database)
  if (mode === 'production') {
    reader.require('SESSION_ENCRYPTION_KEY', 'in production', KEY_EXAMPLE)
    reader.require('BASE_URL', 'in production', BASE_URL_EXAMPLE)
    reader.require('WEB3_ALLOWED_SIWE_ORIGINS', 'in production', ORIGINS_EXAMPLE)
  } else if (host?.serverless) {
    reader.require('SESSION_ENCRYPTION_KEY', `on ${host.name}, which would lose a generated key`, KEY_EXAMPLE)
  }
  // Most serverless hosts set no NODE_ENV, and development would print email codes into their logs.
  const production = mode ? mode === 'production' : Boolean(host?.serverless)
  const hostsProxy = host?.addressHeader ? trustHeader(host.addressHeader) : trustUnset
  const newSecret: typeof ownSecret = production ? ownSecret : secret
  const port = reader.read('PORT', '3000', integer(1, 65_535)) ?? 3000
  const base = reader.read('BASE_URL', BASE_URL_EXAMPLE, baseUrl) ?? baseUrl(`http://localhost:${port}`)

  return {
    directory,
    production,
    port,
    host: reader.read('HOST', '0.0.0.0', matching(/^[\w.:%-]+$/, 'a host name or address')) ?? '127.0.0.1',
    baseUrl: base,
    ...(await readBrandSettings(reader, directory)),
    allowedOrigins: await readAllowedOrigins(reader, base),
    ...(await readChainSettings(reader)),
    ...readMessageSettings(reader),
    walletConnectProjectId: reader.read('WEB3_WALLETCONNECT_PROJECT_ID', '<from Reown>', String),
    database,
    encryptionKey: reader.read('SESSION_ENCRYPTION_KEY', KEY_EXAMPLE, newSecret(32, MOVING_KEYS)),
    previousEncryptionKey: reader.read('SESSION_ENCRYPTION_KEY_PREVIOUS', '<the old key>', secret(32)),
    ...readTokenSettings(reader),
    cookies: await readCookieSettings(reader, base),
    accountMerge: reader.read('ACCOUNT_MERGE', 'on', oneOf('on', 'off')) === 'on',
    rateLimit: reader.read('RATE_LIMIT', 'on', oneOf('on', 'off')) !== 'off',
    rateLimitFactor: reader.read('RATE_LIMIT_FACTOR', '20', integer(1, 1_000_000)) ?? 1,
    trustProxy: reader.read('TRUST_PROXY', 'loopback,10.0.0.0/8', parseTrustProxy) ?? hostsProxy,
    logLevel: reader.read('LOG_LEVEL', 'info', oneOf(...LOG_LEVELS)) ?? 'info',
    metricsToken: reader.read('METRICS_TOKEN', KEY_EXAMPLE, newSecret(16)),
    admin: readAdminSettings(reader, production),
  }
}
