import { AuthError } from '../../../shared/errors.js'
import type { Caller } from '../../platform/http/caller.js'
import type { Uses } from '../parts.js'
import { findByRefreshSecret, type RefreshParts } from './refresh-secret.js'
import { type Session, sessionEnded } from './session.js'

export type CallerParts = RefreshParts & Uses<'tokens'>

/** What a door takes, where that is not a sign-in token alone. SECURITY.md has the whole table. */
export interface Door {
  /** Only this audience's service tokens, in place of sign-in tokens. */
  audience?: string
  /** The refresh cookie before any token: for refreshing and logging out. */
  refreshCookie?: boolean
  /** The refresh cookie once the token has expired, if the session passes this: for pages, which cannot refresh. */
  mayGoOn?(caller: Caller, session: Session): Promise<boolean>
}

/** The caller's session, for GraphQL, the gate, `getSession` and the admin API alike. An outage throws. */
export async function whoIsCalling(
  parts: CallerParts,
  caller: Caller,
  { audience, refreshCookie, mayGoOn }: Door = {},
): Promise<Session | undefined> {
  const session =
    (refreshCookie ? await findByRefreshSecret(parts, caller) : undefined) ??
    (await findByToken(parts, caller.token, audience))
  if (session || !mayGoOn) return session
  const returning = await findByRefreshSecret(parts, caller)
  return returning && (await mayGoOn(caller, returning)) ? returning : undefined
}

/** The same, where nobody is no answer. Throws UNAUTHORIZED with the cause. */
export async function requireSession(parts: CallerParts, caller: Caller, door?: Door): Promise<Session> {
  const session = await whoIsCalling(parts, caller, door)
  if (session) return session
  const { token, cookies } = caller
  if (token && (await parts.tokens.verify(token))?.type === 'service')
    throw new AuthError('UNAUTHORIZED', 'This is a service token, which opens nothing here.')
  if (token || (cookies && door?.refreshCookie)) throw sessionEnded()
  const advice = cookies ? ', or refresh the session' : ', and send the token as "Authorization: Bearer …"'
  throw new AuthError('UNAUTHORIZED', `Sign in first${advice}.`)
}

async function findByToken(
  { tokens, findSession }: CallerParts,
  token: string | undefined,
  audience: string | undefined,
): Promise<Session | undefined> {
  const claims = token ? await tokens.verify(token) : undefined
  if (!claims) return undefined
  const isForThisDoor =
    audience === undefined ? claims.type === 'auth' : claims.type === 'service' && claims.aud === audience
  const session = isForThisDoor ? await findSession(claims.sid) : undefined
  if (session?.userId !== claims.userId) return undefined
  // By the link, or linking the same wallet again would bring its dead tokens back. Storage version 1 named no links.
  const namesUnlinkedWallet =
    claims.linkIds.some((id) => !Object.values<unknown>(session.links).includes(id)) ||
    (claims.web3_wallet !== undefined && claims.web3_wallet !== session.wallets.web3Wallet)
  return namesUnlinkedWallet ? undefined : session
}
