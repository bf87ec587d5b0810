import type { LooseEnds } from '../platform/background/loose-ends.js'
import type { ChainReader } from '../platform/chains/chain-reader.js'
import type { Settings } from '../platform/config/settings.js'
import type { Db } from '../platform/db/tables.js'
import type { IpLimiter } from '../platform/limits/ip-limiter.js'
import type { WarnOfProxy } from '../platform/limits/proxy-warning.js'
import type { Events } from '../platform/observability/events.js'
import type { Logger } from '../platform/observability/logger.js'
import type { Metrics } from '../platform/observability/metrics.js'
import type { Secrets } from '../platform/secrets/secrets.js'
import type { AuthHooks } from './access/hooks.js'
import type { Roles } from './access/roles.js'
import type { CommitSignIn } from './accounts/commit-sign-ins.js'
import type { Outbox } from './deliveries/outbox.js'
import type { KeyRing } from './keys/key-ring.js'
import type { Nonces } from './nonces/nonces.js'
import type { Naming } from './sessions/naming.js'
import type { FindSession } from './sessions/session.js'
import type { TokenIssuer } from './sessions/token-issuer.js'
import type { Tokens } from './sessions/tokens.js'

/** What a running server is made of. A function takes the parts that it names with `Uses`, and no others. */
export interface Parts {
  settings: Settings
  hooks: AuthHooks
  clock(): number
  fetch: typeof fetch
  logger: Logger
  metrics?: Metrics
  events: Events
  warnOfProxy: WarnOfProxy
  limitByIp?: IpLimiter
  looseEnds: LooseEnds
  db: Db
  secrets: Secrets
  chains: ChainReader
  keys: KeyRing
  tokens: Tokens
  nonces: Nonces
  outbox: Outbox
  /** Absent while roles are off. */
  roles?: Roles
  /** Grows with each nonce and each session check, and stands still while the server is idle. */
  activity(): number
  naming: Naming
  findSession: FindSession
  issuer: TokenIssuer
  commitSignIn: CommitSignIn
}

export type Uses<Name extends keyof Parts> = Pick<Parts, Name>
