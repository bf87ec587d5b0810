import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Signer } from '../client/methods/signer/signer.js'
import { type AuthServer, type AuthServerOptions, openAuthServer } from '../server/create-auth-server.js'
import { loadSettings } from '../server/load-settings.js'
import { basePathOf } from '../server/platform/http/base-path.js'
import { signIn, type TestSession } from './sign-in.js'

export interface TestServerOptions extends Omit<AuthServerOptions, 'env' | 'directory' | 'basePath'> {
  /** Default: the setting PORT, or else a free one. */
  port?: number
}

export interface TestServer {
  /** With no slash at the end. The API is at `/graphql` under it. */
  url: string
  /** Signs in with a real signature: of a viem account or an ethers wallet, or by default of a new key. */
  signIn(signer?: Signer): Promise<TestSession>
  /** Stops the server and deletes its data. */
  close(): Promise<void>
}

const DEFAULTS = { RATE_LIMIT: 'off', LOG_LEVEL: 'warn' }

/** The real server, on loopback and a SQLite file of its own. It reads neither the environment nor `.env` files. */
export async function startTestServer(given: TestServerOptions = {}): Promise<TestServer> {
  if (given.settings?.DATABASE_URL)
    throw new TypeError('A test server makes its own throw-away database, so leave DATABASE_URL out.')
  const directory = await mkdtemp(join(tmpdir(), 'siwegate-testing-'))
  const server = createServer()
  let starting: Promise<AuthServer> | undefined

  async function close(): Promise<void> {
    server.close().closeAllConnections()
    await (await starting?.catch(() => undefined))?.close()
    await rm(directory, { recursive: true, force: true, maxRetries: 3 })
  }

  try {
    // The port is taken first, because the settings name it.
    await once(server.listen(given.port ?? Number(given.settings?.PORT ?? 0), '127.0.0.1'), 'listening')
    const { port } = server.address() as AddressInfo
    const options = { ...given, env: {}, directory, settings: { ...DEFAULTS, ...given.settings, PORT: port } }
    const loading = loadSettings(options, true)
    const auth = loading.then((settings) => openAuthServer(settings, options))
    starting = auth
    server.on('request', (request, response) =>
      auth.then(({ handler }) => handler(request, response)).catch(() => response.destroy()),
    )
    await auth

    const settings = await loading
    const url = `http://localhost:${port}${basePathOf(settings.baseUrl)}`
    return { url, signIn: (signer) => signIn(url, settings, signer), close }
  } catch (error) {
    await close()
    throw error
  }
}
