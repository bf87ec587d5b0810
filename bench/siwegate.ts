import assert from 'node:assert/strict'
import { fileURLToPath } from 'node:url'
import { decodeJwt } from 'jose'
import { freePort } from '../test/support/wait.js'
import { APP_DOMAIN, APP_ORIGIN, type Contender, type Credential, SECRET } from './contender.js'
import { createHttpClient } from './http-client.js'
import { launch } from './server-process.js'

const BIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))

const CHALLENGE = `mutation($address: String!, $domain: String!) {
  result: generateSiweMessage(address: $address, chainId: 1, domain: $domain) { message nonce resendKeys }
}`
const VERIFY = `mutation($message: String!, $signature: String!) {
  result: authenticateWithSiwe(message: $message, signature: $signature) { success token web3Wallet error errorCode }
}`
const CHECK = '{ result: validateToken { valid userId web3Wallet authMethod } }'
const REFRESH = 'mutation { result: refreshSession { success } }'
const REVOKE = 'mutation { result: logout { success } }'

/** Production as it comes, logs included, but for the rate limits. */
export function siwegateSettings(database: Record<string, string>): Record<string, string> {
  return {
    NODE_ENV: 'production',
    BASE_URL: APP_ORIGIN,
    WEB3_ALLOWED_SIWE_ORIGINS: APP_ORIGIN,
    SESSION_ENCRYPTION_KEY: SECRET,
    RATE_LIMIT: 'off',
    ...database,
  }
}

/** How a session is checked: `validateToken` with a token or with cookies, or `/auth/check` with a token. */
export type CheckBy = 'bearer' | 'cookie' | 'gate'

export async function startSiwegate(
  name: string,
  directory: string,
  settings: Record<string, string>,
  checkBy: CheckBy = 'bearer',
  args = [BIN, 'serve'],
): Promise<Contender & { origin: string; refresh(credential: Credential): Promise<void> }> {
  const port = await freePort()
  const origin = `http://127.0.0.1:${port}`
  const env = { ...siwegateSettings(settings), PORT: String(port) }
  const server = await launch({ args, env, directory, readyUrl: `${origin}/readyz` })
  const http = createHttpClient(origin)

  function headersFor(secret?: string): Record<string, string> {
    if (checkBy !== 'cookie')
      return { origin: APP_ORIGIN, ...(secret && { authorization: `Bearer ${secret}` }) }
    return { origin: APP_ORIGIN, 'siwegate-session': 'cookie', ...(secret && { cookie: secret }) }
  }

  async function call<Result>(
    query: string,
    variables?: object,
    secret?: string,
  ): Promise<Result & { setCookie?: string }> {
    type Body = { data: { result: Result & object }; errors?: unknown }
    const { body, setCookie } = await http.send<Body>('/graphql', headersFor(secret), { query, variables })
    assert.equal(body.errors, undefined)
    return Object.assign(body.data.result, { setCookie })
  }

  async function askGate({ secret, userId }: Credential): Promise<boolean> {
    const { headers } = await http.send('/auth/check', headersFor(secret))
    if (headers['x-auth-user'] === undefined) return false
    assert.equal(headers['x-auth-user'], String(userId))
    assert.equal(headers['x-auth-roles'], settings.ROLES_FILE ? 'holder' : '')
    return true
  }

  return {
    name,
    origin,
    server,
    async challenge(address) {
      const { message } = await call<{ message: string }>(CHALLENGE, { address, domain: APP_DOMAIN })
      assert.ok(message.includes(address))
      return message
    },
    async verify(address, message, signature) {
      const { token, error, setCookie } = await call<{ token: string; error: string | null }>(VERIFY, {
        message,
        signature,
      })
      assert.equal(error, null)
      const cookies = setCookie?.match(/__Host-siwegate_\w+=[^;]+/g)
      const claims = decodeJwt<{ userId: number; web3_wallet: string }>(cookies?.[0].split('=')[1] ?? token)
      assert.equal(claims.web3_wallet, address.toLowerCase())
      return { secret: cookies?.join('; ') ?? token, userId: claims.userId }
    },
    async check({ secret, userId }) {
      if (checkBy === 'gate') return askGate({ secret, userId })
      const result = await call<{ valid: boolean; userId: number | null }>(CHECK, undefined, secret)
      assert.equal(result.userId, result.valid ? userId : null)
      return result.valid
    },
    async refresh({ secret }) {
      assert.ok((await call<{ success: boolean }>(REFRESH, undefined, secret)).success)
    },
    async revoke({ secret }) {
      assert.ok((await call<{ success: boolean }>(REVOKE, undefined, secret)).success)
    },
    stop: () => http.close().then(server.stop),
  }
}
