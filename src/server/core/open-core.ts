import { createLooseEnds, type Track } from '../platform/background/loose-ends.js'
import { createChainReader } from '../platform/chains/chain-reader.js'
import type { Settings } from '../platform/config/settings.js'
import { openDatabase } from '../platform/db/open.js'
import { createIpLimiter } from '../platform/limits/ip-limiter.js'
import { createProxyWarning } from '../platform/limits/proxy-warning.js'
import { createEvents } from '../platform/observability/events.js'
import { createLogger, type Logger } from '../platform/observability/logger.js'
import { createMetrics } from '../platform/observability/metrics.js'
import { loadEncryptionKey } from '../platform/secrets/encryption-key.js'
import { createSecrets } from '../platform/secrets/secrets.js'
import { steadyClock } from '../platform/steady-clock.js'
import { type AuthHooks, checkHooks } from './access/hooks.js'
import type { Roles } from './access/roles.js'
import { groupSignIns } from './accounts/commit-sign-ins.js'
import { createOutbox } from './deliveries/outbox.js'
import type { WalletClaim } from './interfaces/wallet-claim.js'
import { createSharedSecretRing } from './keys/shared-secret-ring.js'
import { createStoredRing } from './keys/stored-ring.js'
import { createNonces } from './nonces/nonces.js'
import type { Parts, Uses } from './parts.js'
import { createNaming } from './sessions/naming.js'
import type { FindSession } from './sessions/session.js'
import { createSessionLookup } from './sessions/session-lookup.js'
import { createTokenIssuer } from './sessions/token-issuer.js'
import { createTokens } from './sessions/tokens.js'
import { prepareDatabase } from './upkeep/prepare-database.js'
import { systemClock } from './upkeep/sure-time.js'

const QUERY_TIMEOUT_MS = 5000

/** The parts that an app may bring its own of. */
export interface Dependencies {
  hooks?: AuthHooks
  /** Default: JSON lines on standard output. */
  logger?: Logger
  /** For RPCs, OAuth providers and webhooks. */
  fetch?: typeof fetch
  /** Milliseconds since 1970. */
  clock?: () => number
}

type OpenRoles = (
  parts: Uses<'db' | 'fetch' | 'clock' | 'logger'> & { track: Track },
) => Promise<Roles | undefined>

/** Migrates the database and builds what all sign-in methods share. */
export async function openCore(
  settings: Settings,
  dependencies: Dependencies,
  walletClaims: readonly WalletClaim[],
  openRoles?: OpenRoles,
): Promise<Parts> {
  const { hooks = {}, clock = systemClock, fetch = globalThis.fetch } = dependencies
  checkHooks(hooks)
  const logger = dependencies.logger ?? createLogger(settings.logLevel)
  const encryptionKey = await loadEncryptionKey(settings)
  const secrets = createSecrets(encryptionKey)
  const looseEnds = createLooseEnds()
  const { track } = looseEnds

  const db = await openDatabase(settings.database, { queryTimeoutMs: QUERY_TIMEOUT_MS, mayFreeze: true })
  try {
    await prepareDatabase({ db, settings, secrets, logger, clock })
    const keys =
      settings.jwtAlgorithm === 'HS256'
        ? await createSharedSecretRing(encryptionKey, settings.previousEncryptionKey)
        : await createStoredRing(db, secrets, settings.jwtAlgorithm, clock)
    const metrics = settings.metricsToken ? await createMetrics() : undefined
    const naming = createNaming(walletClaims, settings)
    const tokens = createTokens(keys, settings.baseUrl, clock, naming.linkNames)
    const nonces = createNonces(db, clock)
    const roles = await openRoles?.({ db, fetch, clock, logger, track })
    const lookUpSession = createSessionLookup(db, naming, roles !== undefined)
    let lookUps = 0
    const findSession: FindSession = (id) => {
      lookUps++
      return lookUpSession(id)
    }
    const { rpcUrls, rpcTimeoutMs: timeoutMs } = settings
    const outbox = createOutbox(clock)
    const warnOfProxy = createProxyWarning(logger)
    return {
      settings,
      hooks,
      clock,
      fetch,
      logger,
      metrics,
      events: createEvents(logger, metrics),
      warnOfProxy,
      limitByIp: settings.rateLimit ? createIpLimiter(settings, steadyClock(clock), warnOfProxy) : undefined,
      looseEnds,
      db,
      secrets,
      chains: createChainReader({ rpcUrls, timeoutMs, fetch, clock: steadyClock(clock), logger, track }),
      keys,
      tokens,
      nonces,
      outbox,
      roles,
      activity: () => nonces.savedCount() + lookUps,
      naming,
      findSession,
      issuer: createTokenIssuer({ settings, hooks, clock, db, tokens, roles, naming, findSession }),
      commitSignIn: groupSignIns(db, { settings, outbox, naming }, clock),
    }
  } catch (error) {
    await db.destroy()
    throw error
  }
}
