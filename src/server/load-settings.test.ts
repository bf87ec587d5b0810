import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { loadSettings } from './load-settings.js'

let directory: string
beforeEach(() => {
  directory = mkdtempSync(join(tmpdir(), 'siwegate-settings-'))
})
afterEach(() => rmSync(directory, { recursive: true }))

const load = (env = {}, settings = {}) => loadSettings({ env, settings, directory })
const problems = (env = {}) =>
  load(env).then(
    () => [],
    (error) => error.message.split('\n').slice(1),
  )

test('needs nothing outside production', async () => {
  expect(await load()).toMatchObject({
    port: 3000,
    host: '127.0.0.1',
    baseUrl: 'http://localhost:3000',
    appName: 'siwegate',
    allowedOrigins: ['http://localhost:3000', 'http://127.0.0.1:3000'],
    chainIds: [1, 8453, 10, 42161, 137, 11155111],
    rpcUrls: new Map(),
    database: { dialect: 'sqlite', file: join(directory, '.siwegate', 'siwegate.db') },
    jwtAlgorithm: 'ES256',
    tokenTtlSeconds: 86_400,
    sessionMaxAgeSeconds: 2_592_000,
    nonceTtlSeconds: 600,
    rateLimit: true,
  })
})

test('options win over the environment, that over .env.local, and that over .env', async () => {
  writeFileSync(
    join(directory, '.env'),
    'PORT=1\nAPP_NAME=env\nHOST=env\nTOKEN_TTL_SECONDS=5\nRATE_LIMIT=off',
  )
  writeFileSync(join(directory, '.env.local'), 'PORT=2\nAPP_NAME=local\nHOST=local\nRATE_LIMIT=')
  expect(await load({ PORT: '3', APP_NAME: 'process' }, { PORT: 4 })).toMatchObject({
    port: 4,
    appName: 'process',
    host: 'local',
    tokenTtlSeconds: 5,
    rateLimit: true,
  })
})

test("ignores the app's own lines, however they are written, and a folder named .env", async () => {
  mkdirSync(join(directory, '.env'))
  writeFileSync(join(directory, '.env.local'), 'THEIRS="open\nsome words\nPORT=4000')
  expect((await load()).port).toBe(4000)
})

test('lists tolerate spaces, empty items and letter case', async () => {
  const settings = await load({
    WEB3_ALLOWED_SIWE_ORIGINS:
      ' HTTPS://App.Example:443/ ,, http://localhost:80, https://app.example,https://bücher.example:8443,',
    WEB3_SUPPORTED_CHAINS: 'Mainnet, ,base-sepolia,ZKSYNC, 60138453056,eip155:10,1',
    WEB3_RPC_1: 'http://127.0.0.1:1/Key, http://127.0.0.1:2,',
    WEB3_BASE_SEPOLIA_RPC: 'http://127.0.0.1:3',
    WEB3_RPC_10: '',
  })
  expect(settings.allowedOrigins).toEqual([
    'https://app.example',
    'http://localhost',
    'https://xn--bcher-kva.example:8443',
  ])
  expect(settings.chainIds).toEqual([1, 84532, 324, 60138453056, 10])
  expect([...settings.rpcUrls]).toEqual([
    [1, ['http://127.0.0.1:1/Key', 'http://127.0.0.1:2']],
    [84532, ['http://127.0.0.1:3']],
  ])
})

test("embedded, the app's own PORT, HOST and LOG_LEVEL may hold anything", async () => {
  const env = { PORT: '0', HOST: 'http://localhost', LOG_LEVEL: 'verbose', BASE_URL: 'https://app.example' }
  expect(await loadSettings({ env, directory }, true)).toMatchObject({
    baseUrl: env.BASE_URL,
    logLevel: 'info',
  })
  expect(await problems(env)).toHaveLength(3)
  expect((await load({ BASE_URL: '/' })).baseUrl).toBe('http://localhost:3000')
})

test("embedded, the app's own WEBHOOK_URL and ADMIN_ names do not stop the start, unless it passes them", async () => {
  const env = { WEBHOOK_URL: 'https://chat.example/hook', ADMIN_API_KEY: 'short', ADMIN_ROLE: 'root' }
  const { webhook, admin, warnings } = await loadSettings({ env, directory }, true)
  expect([webhook, admin]).toEqual([undefined, undefined])
  expect(warnings.map((warning) => warning.split(' ')[0])).toEqual(Object.keys(env))
  await expect(loadSettings({ settings: env, env: {}, directory }, true)).rejects.toThrow(
    'WEBHOOK_SECRET must be set',
  )

  const ours = {
    ...env,
    WEBHOOK_SECRET: `whsec_${'a'.repeat(32)}`,
    ADMIN_API_KEY: 'k'.repeat(32),
    ROLES_FILE: 'r.json',
  }
  expect(await loadSettings({ env: ours, directory }, true)).toMatchObject({
    webhook: { url: env.WEBHOOK_URL },
    admin: { apiKey: ours.ADMIN_API_KEY, role: 'root' },
    warnings: [],
  })
})

test('a mistyped name in the options is refused', async () => {
  const settings = { databaseUrl: 'postgres://db/app', WEB3_RPC_1: '', OAUTH_X_CLIENT_ID: undefined }
  await expect(load({}, settings)).rejects.toThrow(
    /^Fix these settings:\n {2}- databaseUrl is not a setting[^\n]*$/,
  )
})

test('BASE_URL gives the default origin', async () => {
  expect(await load({ BASE_URL: 'https://Example.com/api/auth/' })).toMatchObject({
    baseUrl: 'https://example.com/api/auth',
    allowedOrigins: ['https://example.com'],
  })
})

const BAD_VALUES = {
  PORT: '80a',
  BASE_URL: 'example.com',
  WEB3_ALLOWED_SIWE_ORIGINS: 'https://example.com/login',
  WEB3_SUPPORTED_CHAINS: 'mainnet,atlantis',
  WEB3_RPC_1: 'wss://rpc.example/hunter2',
  WEB3_ATLANTIS_RPC: 'https://rpc.example/hunter2',
  DATABASE_URL: 'mysql://user:hunter2@db/app',
  DATABASE_SCHEMA: 'a"b',
  SESSION_ENCRYPTION_KEY: 'hunter2',
  JWT_ALGORITHM: 'none',
  JWT_CLAIMS: '{role:authenticated}',
  SESSION_COOKIE: 'true',
  LOGOUT_ON_DISCONNECT: 'false',
  TOKEN_TTL_SECONDS: '0',
  SMTP_URL: 'user:hunter2@mail',
  MAIL_FROM: 'nobody',
  RATE_LIMIT: 'maybe',
  TRUST_PROXY: 'true',
}

test('names every bad value at once, with an example and without secrets', async () => {
  const lines = await problems(BAD_VALUES)
  expect(lines).toHaveLength(Object.keys(BAD_VALUES).length)
  for (const name of Object.keys(BAD_VALUES)) {
    expect(lines).toContainEqual(expect.stringMatching(new RegExp(`- ${name} .+ Example: ${name}=.+`)))
  }
  expect(lines.join()).not.toContain('hunter2')
})

test.each([
  'example.com',
  'https://*.com',
  'https://app-*.example.com',
  '*',
  'https://a.example https://b.example',
  'https://me@a.example',
  ',',
])('refuses the origins %j', async (origins) => {
  expect(await problems({ WEB3_ALLOWED_SIWE_ORIGINS: origins })).toEqual([
    expect.stringContaining('WEB3_ALLOWED_SIWE_ORIGINS has'),
  ])
})

test.each([
  ['["role"]', 'must be a JSON object'],
  ['{"sub":"1"}', '"sub", which siwegate sets'],
  ['{"aud":"api"}', 'JWT_AUDIENCE'],
])('refuses JWT_CLAIMS=%s', async (JWT_CLAIMS, problem) => {
  expect(await problems({ JWT_CLAIMS })).toEqual([expect.stringContaining(problem)])
})

test.each(['other.com', 'ample.com', 'com', 'app.example.com', 'https://example.com', '*.example.com'])(
  'refuses COOKIE_DOMAIN=%s, which browsers would not take from auth.example.com',
  async (COOKIE_DOMAIN) => {
    const env = { BASE_URL: 'https://auth.example.com', COOKIE_DOMAIN }
    expect(await problems({ ...env, SESSION_COOKIE: 'on' })).toEqual([
      expect.stringContaining('COOKIE_DOMAIN'),
    ])
    expect(await problems(env)).toEqual([])
  },
)

test.each([
  '<output of: openssl rand -hex 32>',
  '"<output of: openssl rand -hex 32>"',
  '<a long random value that you make up>',
  '$(openssl rand -base64 48 | tr -d /)',
])('in production %s is no secret, but may be the previous key', async (placeholder) => {
  const env = {
    NODE_ENV: 'production',
    BASE_URL: 'https://a.example',
    WEB3_ALLOWED_SIWE_ORIGINS: 'https://a.example',
  }
  expect(await problems({ ...env, SESSION_ENCRYPTION_KEY: placeholder, METRICS_TOKEN: placeholder })).toEqual(
    [
      expect.stringMatching(/SESSION_ENCRYPTION_KEY is a placeholder.*SESSION_ENCRYPTION_KEY_PREVIOUS/),
      expect.stringContaining('METRICS_TOKEN is a placeholder'),
    ],
  )
  const moving = {
    SESSION_ENCRYPTION_KEY: `<${'x9'.repeat(16)}>`,
    SESSION_ENCRYPTION_KEY_PREVIOUS: placeholder,
  }
  expect(await problems({ ...env, ...moving })).toEqual([])
})

test('says which file and line a bad value is on', async () => {
  writeFileSync(join(directory, '.env.local'), '\nPORT=abc\nAPP_NAME="open')
  expect(await problems()).toEqual([
    expect.stringContaining('PORT (.env.local line 2) must be a whole number'),
    expect.stringContaining('APP_NAME (.env.local line 3) has unbalanced'),
  ])
})

test.each([
  [{ NODE_ENV: 'production' }, ['SESSION_ENCRYPTION_KEY', 'BASE_URL', 'WEB3_ALLOWED_SIWE_ORIGINS']],
  [{ SMTP_URL: 'smtp://127.0.0.1' }, ['MAIL_FROM']],
  [{ OAUTH_GITHUB_CLIENT_ID: 'id' }, ['OAUTH_GITHUB_CLIENT_SECRET']],
  [{ OAUTH_TIKTOK_CLIENT_SECRET: 'secret' }, ['OAUTH_TIKTOK_CLIENT_KEY']],
  [{ OAUTH_OIDC_CLIENT_ID: 'id', OAUTH_OIDC_CLIENT_SECRET: 'secret' }, ['OAUTH_OIDC_ISSUER']],
])('%j also needs %j', async (env, names) => {
  expect(await problems(env)).toEqual(names.map((name) => expect.stringContaining(`${name} must be set`)))
})
