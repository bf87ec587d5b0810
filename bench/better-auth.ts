import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { freePort } from '../test/support/wait.js'
import { compileServer } from './compile-server.js'
import { APP_DOMAIN, APP_ORIGIN, type Contender, SECRET } from './contender.js'
import { createHttpClient } from './http-client.js'
import { launch } from './server-process.js'

export async function startBetterAuth(
  directory: string,
  databaseUrl: string,
  migrate = true,
): Promise<Contender> {
  const manifest = new URL('node_modules/better-auth/package.json', import.meta.url)
  const { version } = JSON.parse(readFileSync(manifest, 'utf8'))
  const port = await freePort()
  const origin = `http://127.0.0.1:${port}`
  const env = {
    NODE_ENV: 'production',
    PORT: String(port),
    DATABASE_URL: databaseUrl,
    BETTER_AUTH_URL: APP_ORIGIN,
    BETTER_AUTH_SECRET: SECRET,
  }
  const args = [compileServer('better-auth-server'), ...(migrate ? ['--migrate'] : [])]
  const server = await launch({ args, env, directory, readyUrl: `${origin}/api/auth/ok` })
  const http = createHttpClient(origin)
  const headers = { origin: APP_ORIGIN }

  return {
    name: `Better Auth ${version}`,
    server,
    async challenge(address) {
      const { body } = await http.send<{ nonce: string }>('/api/auth/siwe/nonce', headers, {})
      assert.match(body.nonce, /^\w{32}$/)
      const fields = `URI: ${APP_ORIGIN}\nVersion: 1\nChain ID: 1\nNonce: ${body.nonce}\nIssued At: ${new Date().toISOString()}`
      return `${APP_DOMAIN} wants you to sign in with your Ethereum account:\n${address}\n\nSign in.\n\n${fields}`
    },
    async verify(address, message, signature) {
      type Verified = { user: { id: string; walletAddress: string } }
      const { body, setCookie } = await http.send<Verified>('/api/auth/siwe/verify', headers, {
        message,
        signature,
      })
      assert.equal(body.user.walletAddress, address)
      return { secret: setCookie?.split(';')[0] ?? assert.fail('no cookie'), userId: body.user.id }
    },
    async check({ secret, userId }) {
      const { body } = await http.send<{ user: { id: string } } | null>('/api/auth/get-session', {
        ...headers,
        cookie: secret,
      })
      if (body) assert.equal(body.user.id, userId)
      return body !== null
    },
    async revoke({ secret }) {
      await http.send('/api/auth/sign-out', { ...headers, cookie: secret }, {})
    },
    stop: () => http.close().then(server.stop),
  }
}
