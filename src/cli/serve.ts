import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { setFlagsFromString } from 'node:v8'
import { BODY_TIMEOUT_MS } from '../server/api/http/body.js'
import { pathUnder } from '../server/api/http/router.js'
import { openAuthServer } from '../server/create-auth-server.js'
import { loadSettings } from '../server/load-settings.js'
import type { Settings } from '../server/platform/config/settings.js'
import { SetupError } from '../server/platform/config/setup-error.js'
import { basePathOf } from '../server/platform/http/base-path.js'
import { createLogger, describeError, type Logger } from '../server/platform/observability/logger.js'
import { DRAIN_TIMEOUT_MS, prepareDrain } from './drain.js'

/** For closing the database, and for the log's last lines. */
const LAST_WORDS_MS = 1000
/** Past Node's default of 511, a crowd's new connections are dropped and try again a second later. */
const BACKLOG = 4096

const SERVER_OPTIONS = {
  // A proxy's check carries a long URL more than once, beside the app's cookies.
  maxHeaderSize: 65_536,
  headersTimeout: 10_000,
  requestTimeout: 10_000 + BODY_TIMEOUT_MS,
  connectionsCheckingInterval: 1000,
  // Longer than the 60 s of common load balancers, which would otherwise reuse a connection as it closes.
  keepAliveTimeout: 65_000,
}

/** Serves until SIGTERM or SIGINT, then finishes the requests under way. */
export async function serve(): Promise<void> {
  // Where memory is plentiful, V8 lets garbage grow to three times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=50')
  const settings = await loadSettings()
  const logger = createLogger(settings.logLevel)
  const auth = await openAuthServer(settings, { logger })
  const basePath = basePathOf(settings.baseUrl)

  const server = createServer(SERVER_OPTIONS, (request, response) => {
    // A proxy may have taken BASE_URL's path off, and health probes never had it.
    if (basePath && !isOwnPath(basePath, request.url ?? '/')) request.url = basePath + request.url
    drain.track(response)
    void auth.handler(request, response)
  })
  const drain = prepareDrain(server)
  const stopSignal = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve))

  try {
    await listen(server, settings)
    logger.info(
      { event: 'start', host: settings.host, port: settings.port },
      `siwegate is at ${settings.baseUrl}`,
    )
    tellOfAdmin(logger, settings)
    const signal = await stopSignal
    logger.info({ event: 'stop', signal, requests: drain.underWay() }, 'finishing the requests under way')
    exitWithin(DRAIN_TIMEOUT_MS + LAST_WORDS_MS)
    await drain.finish()
  } finally {
    await auth.close()
    exitWithin(LAST_WORDS_MS)
  }
}

function tellOfAdmin(logger: Logger, { admin, production, baseUrl }: Settings): void {
  if (admin) logger.info({ event: 'admin_page' }, `the admin page is at ${baseUrl}/admin`)
  else if (!production) {
    // The shell makes the key, so that none is logged. The first echo ends a last line that has no line break.
    const command = '(echo; echo ADMIN_API_KEY=$(openssl rand -hex 32)) | tee -a .env.local'
    logger.info(
      { event: 'admin_page' },
      `the admin page is off. To open it at ${baseUrl}/admin, make a key with this line and start again: ${command}`,
    )
  }
}

/** A slow mail server, a query or a log that nobody reads would otherwise keep the process alive. */
function exitWithin(ms: number): void {
  setTimeout(() => process.exit(), ms).unref()
}

function isOwnPath(basePath: string, url: string): boolean {
  const path = pathUnder(basePath, url)
  // Under the base path /auth, a stripped /auth/callback/… only looks as if it still had its prefix.
  return path !== undefined && !(basePath === '/auth' && path.startsWith('/callback/'))
}

async function listen(server: Server, { port, host }: Settings): Promise<void> {
  try {
    await once(server.listen({ port, host, backlog: BACKLOG }), 'listening')
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
    const cause = inUse ? 'another program is using that port' : describeError(error)
    throw new SetupError(
      `Cannot listen on ${host}:${port}: ${cause}. Set PORT or HOST, such as PORT=${port + 1}.`,
    )
  }
}
