import { randomUUID } from 'node:crypto'
import type { Settings } from '../../platform/config/settings.js'
import type { Db } from '../../platform/db/tables.js'
import { transactFor } from '../../platform/db/transact.js'
import { type AuthHooks, runClaimsHook } from '../hooks.js'
import type { Roles } from '../roles.js'
import { joinLinkIds } from './named-wallets.js'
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
  web3Wallet?: string
  session: Session
  /** The token's `roles`, while roles are on. */
  roles?: string[]
  /** The token's `iat` and `exp`. */
  issuedAt: number
  expiresAt: number
  /** From a sign-in in cookie mode. */
  refreshSecret?: string
}

type AppClaims = Record<string, unknown>

/** A session's look-up reads no user, so the external id comes from a query that is made anyway. */
type TokenSubject = Session & { externalId?: string }

/** Who a service token is for, and when it expires. */
interface ServiceGrant {
  audience: string
  expiresAt: number
}

/** Without `appClaims`, each asks the app's `claims` hook. */
export interface TokenIssuer {
  issue(session: TokenSubject, now: number, appClaims?: AppClaims): Promise<IssuedToken>
  /** The first token of a session whose wallet has to be looked up. */
  issueFirst(sessionId: string, externalId: string | undefined): Promise<IssuedToken>
  /** A new token for an open session, with its claims up to date. */
  renew(sessionId: string, appClaims?: AppClaims): Promise<IssuedToken>
  forService(session: TokenSubject, now: number, grant: ServiceGrant): Promise<IssuedToken>
}

interface IssuerParts {
  settings: Settings
  hooks: AuthHooks
  clock(): number
  db: Db
  tokens: Tokens
  roles?: Roles
  findSession: FindSession
}

export function createTokenIssuer({
  settings,
  hooks,
  clock,
  db,
  tokens,
  roles,
  findSession,
}: IssuerParts): TokenIssuer {
  // Without the setting, the hook may still give an audience.
  const audience = settings.jwtAudience && { aud: settings.jwtAudience }

  async function issue(
    session: TokenSubject,
    now: number,
    appClaims?: AppClaims,
    service?: ServiceGrant,
  ): Promise<IssuedToken> {
    const { userId, authMethod, web3Wallet, chainId } = session
    const iat = Math.floor(now / 1000)
    const exp = Math.floor((service?.expiresAt ?? tokenExpiry(settings, session.expiresAt, now)) / 1000)
    const standing = roles && (await roles.of(session))
    const token = await tokens.sign({
      ...settings.jwtClaims,
      ...(appClaims ?? (await runClaimsHook(hooks, session))),
      ...(service ? { aud: service.audience } : audience),
      // While roles are off, an app may have claims of these names.
      ...(standing && {
        roles: standing.granted,
        unknown_roles: standing.unknown.length > 0 ? standing.unknown : undefined,
      }),
      // For a user who has none, the app's own claim of this name stands.
      ...(session.externalId !== undefined && { external_id: session.externalId }),
      // While Solana is off, an app may have a claim of this name.
      ...(settings.solana && { solana_wallet: session.solanaWallet }),
      // An undefined claim is left out of the token, so a hook cannot supply it either.
      type: service ? 'service' : 'auth',
      userId,
      web3_wallet: web3Wallet,
      auth_method: authMethod,
      auth_time: authTimeOf(session),
      chain_id: chainId,
      siwegate_link: session.walletLinkId,
      siwegate_solana_link: session.solanaLinkId,
      iss: settings.baseUrl,
      sub: String(userId),
      sid: session.id,
      jti: randomUUID(),
      iat,
      nbf: undefined,
      exp,
    })
    return {
      token,
      web3Wallet,
      session,
      roles: standing?.granted,
      issuedAt: iat * 1000,
      expiresAt: exp * 1000,
    }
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
    forService: (session, now, grant) => issue(session, now, undefined, grant),
    async issueFirst(sessionId, externalId) {
      const session = await findLiveSession(findSession, sessionId)
      // The row is right as it is, and a write here would not share the commit of a group of sign-ins.
      if (!joinLinkIds(session)) return issue({ ...session, externalId }, session.createdAt)
      // The row was committed a moment ago, so a transaction to wait for locks in is not worth its round trips.
      const { subject, now } = await noteNewToken(db, session)
      return issue(subject, now)
    },
    async renew(sessionId, appClaims) {
      const session = await findLiveSession(findSession, sessionId)
      const { subject, now } = await transactFor(db, session.userId, (tx) => noteNewToken(tx, session))
      return issue(subject, now, appClaims)
    },
  }
}
