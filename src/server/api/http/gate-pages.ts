import type { AuthError } from '../../../shared/errors.js'
import { describeNeeds, type Need, NOBODY_HAS_ACCESS } from '../../core/access/describe-needs.js'
import { listMethods } from '../../core/accounts/methods.js'
import { nameAccount } from '../../core/accounts/name-account.js'
import type { Uses } from '../../core/parts.js'
import type { Session } from '../../core/sessions/session.js'
import type { Settings } from '../../platform/config/settings.js'
import { isAllowedDestination } from '../../platform/http/destination.js'
import { type Link, messagePage } from '../../platform/http/message-page.js'
import type { HttpResponse } from '../../platform/http/messages.js'

// A proxy shows these answers in place of the app's, on the app's host.

/** Not /auth/logout, which an app that embeds siwegate may have itself. */
export const LOGOUT_PATH = '/auth/gate-logout'
/** The example proxies take headers of 32 KB. */
const MAX_URL_LENGTH = 24_000

export interface Visit {
  /** The URL that was refused. */
  wanted?: string
  referrer?: string
  role?: string
  session?: Session
  /** A form can end only a session that came in cookies. */
  byCookie?: boolean
}

/** One of our own URLs, which leads back to `wanted` in the end. */
export function returningTo({ baseUrl }: Settings, path: string, wanted: string | undefined): string {
  const url = new URL(baseUrl + path)
  if (wanted) url.searchParams.set('return_to', wanted)
  if (wanted && url.href.length > MAX_URL_LENGTH)
    url.searchParams.set('return_to', URL.parse('/', wanted)?.href ?? '')
  return url.href
}

export async function forVisitor(
  { settings, roles, db }: Uses<'settings' | 'roles' | 'db'>,
  visit: Visit,
  status: number,
  { code, message }: AuthError,
): Promise<HttpResponse> {
  const { wanted, role, session, byCookie } = visit
  if (status === 401)
    return { status: 302, headers: { location: returningTo(settings, '/', wanted) }, body: '' }

  const common = { status, code, onAnotherHost: true }
  const back = wayBack(settings, visit)
  if (status !== 403 || !session) {
    const title = status === 503 ? 'Access not confirmed' : 'This page is not set up right'
    return messagePage(settings, {
      ...common,
      title,
      message,
      links: [{ url: '', text: 'Try again' }, ...back],
    })
  }

  const needs = roles?.needs(role ?? '') ?? []
  const ways = describeNeeds(needs)
  const { advice, addWallet } = adviseOn(needs.flat(), session)
  const toAccount = { url: returningTo(settings, '/?view=account', wanted), text: 'Open your account' }
  const onward = addWallet
    ? { url: returningTo(settings, '/?view=account&add=wallet', wanted), text: addWallet }
    : toAccount
  // The refusal stands, also if the name cannot be read.
  const methods = await listMethods(db, session.userId).catch(() => [])
  const name = nameAccount([...methods.filter(({ id }) => id === session.authId), ...methods])
  return messagePage(settings, {
    ...common,
    title: 'You do not have access',
    message:
      ways.length === 0
        ? NOBODY_HAS_ACCESS
        : `To get in, you need ${ways.length === 1 ? 'to' : 'one of these'}:`,
    items: ways.map((way) => way.charAt(0).toUpperCase() + way.slice(1)),
    advice,
    links: [onward, { url: '', text: 'Check again' }, ...back],
    account: {
      name: name ?? `user ${session.userId}`,
      logoutUrl: byCookie ? returningTo(settings, LOGOUT_PATH, wanted) : undefined,
    },
  })
}

/** A list may hold wallets, email addresses or both, and the page does not give away which. */
function adviseOn(needs: Need[], { wallets }: Session): { advice?: string; addWallet?: string } {
  if (needs.length === 0) return {}
  if (needs.some(({ kind }) => kind !== 'LIST')) {
    return wallets.web3Wallet
      ? { advice: 'If another wallet of yours qualifies, add it.', addWallet: 'Add another wallet' }
      : { advice: 'Your account has no Ethereum wallet yet.', addWallet: 'Add a wallet' }
  }
  return {
    advice:
      'If you are listed under another address, add it to your account. Otherwise, ask the owner of this site.',
    addWallet: wallets.web3Wallet || wallets.solanaWallet ? 'Add another wallet' : undefined,
  }
}

/** The page that the visitor came from, or else the app's first. Never this one, or the sign-in page. */
function wayBack(
  { baseUrl, appName, allowedOrigins }: Settings,
  { wanted = '', referrer = '' }: Visit,
): Link[] {
  const url = [URL.parse(referrer), URL.parse('/', wanted)].find(
    (one) =>
      one &&
      isAllowedDestination(one, allowedOrigins) &&
      one.href !== URL.parse(wanted)?.href &&
      ![baseUrl, `${baseUrl}/`].includes(one.origin + one.pathname),
  )
  return url ? [{ url: url.href, text: `Back to ${appName}` }] : []
}
