import { randomUUID } from 'node:crypto'
import type { Settings } from '../../platform/config/settings.js'
import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import { type AuthHooks, runClaimsHook } from '../access/hooks.js'
import type { Roles, Standing } from '../access/roles.js'
import { signToFit } from './cookie-size.js'
import { joinLinkIds, type Naming } from './naming.js'
import {
  authTimeOf,
  type FindSession,
  findLiveSession,
  type Session,
  sessionEnded,
  tokenExpiry,
} from './session.js'
import type { Tokens } from './tokens.js'

export interface IssuedToken {
  token: string
  session: Session
  /** The token's `roles`, while roles are on. */
  roles?: string[]
  /** The token's `iat` and `exp`. */
  issuedAt: number
  expiresAt: number
  /** From a sign-in in cookie mode. */
  refreshSecret?: string
}

/** A session's look-up reads no user, so the external id comes from a query that is made anyway. */
type TokenSubject = Session & { externalId?: string }

interface TokenOptions {
  /** Without them, the app's `claims` hook is asked. */
  appClaims?: Record<string, unknown>
  /** Without it, the roles are judged. */
  standing?: Standing
  inCookie?: boolean
  /** Makes it a service token. */
  service?: { audience: string; expiresAt: number }
}

export interface TokenIssuer {
  issue(session: TokenSubject, now: number, options?: TokenOptions): Promise<IssuedToken>
  /** A new token for an open session, with its claims up to date. */
  renew(sessionId: string, options?: TokenOptions): Promise<IssuedToken>
}

interface IssuerParts {
  settings: Settings
  hooks: AuthHooks
  clock(): number
  db: Db
  tokens: Tokens
  roles?: Roles
  naming: Naming
  findSession: FindSession
}

export function createTokenIssuer(parts: IssuerParts): TokenIssuer {
  const { settings, hooks, clock, db, tokens, roles, naming, findSession } = parts
  // Without the setting, the hook may still give an audience.
  const audience = settings.jwtAudience && { aud: settings.jwtAudience }

  async function issue(session: TokenSubject, now: number, options: TokenOptions = {}): Promise<IssuedToken> {
    const { service } = options
    const iat = Math.floor(now / 1000)
    const exp = Math.floor((service?.expiresAt ?? tokenExpiry(settings, session.expiresAt, now)) / 1000)
    const standing = options.standing ?? (roles && (await roles.of(session)))
    const appClaims = options.appClaims ?? (await runClaimsHook(hooks, session))
    const sign = (shown?: Standing): Promise<string> =>
      tokens.sign({
        ...settings.jwtClaims,
        ...appClaims,
        ...(service ? { aud: service.audience } : audience),
        // While roles are off, an app may have claims of these names.
        ...(shown && {
          roles: shown.granted,
          unknown_roles: shown.unknown.length > 0 ? shown.unknown : undefined,
        }),
        // For a user who has none, the app's own claim of this name stands.
        ...(session.externalId !== undefined && { external_id: session.externalId }),
        // An undefined claim is left out of the token, so a hook cannot supply it either.
        type: service ? 'service' : 'auth',
        userId: session.userId,
        ...naming.claimsOf(session),
        auth_method: session.authMethod,
        auth_time: authTimeOf(session),
        chain_id: session.chainId,
        iss: settings.baseUrl,
        sub: String(session.userId),
        sid: session.id,
        jti: randomUUID(),
        iat,
        nbf: undefined,
        exp,
      })
    const token = await (standing && options.inCookie ? signToFit(sign, standing) : sign(standing))
    return { token, session, roles: standing?.granted, issuedAt: iat * 1000, expiresAt: exp * 1000 }
  }

  /** `now` is the time that the new token starts at. */
  async function noteNewToken(tx: Db, session: Session): Promise<{ subject: TokenSubject; now: number }> {
    const now = clock()
    const updated = await tx
      .updateTable('sessions')
      .set((eb) => ({
        // A cookie session outlasts its tokens.
        token_expires_at: eb
          .case()
          .when('refresh_hash', 'is', null)
          .then(eb.val(tokenExpiry(settings, session.expiresAt, now)))
          .else(eb.ref('expires_at'))
          .end(),
        named_wallet_id: joinLinkIds(session),
      }))
      .where('id', '=', session.id)
      .returning((eb) =>
        eb.selectFrom('users').select('external_id').where('users.id', '=', session.userId).as('external_id'),
      )
      .executeTakeFirst()
    if (!updated) throw sessionEnded()
    return { subject: { ...session, externalId: updated.external_id ?? undefined }, now }
  }

  return {
    issue,
    async renew(sessionId, options) {
      const session = await findLiveSession(findSession, sessionId)
      const { subject, now } = await transactFor(db, session.userId, (tx) => noteNewToken(tx, session))
      return issue(subject, now, options)
    },
  }
}
