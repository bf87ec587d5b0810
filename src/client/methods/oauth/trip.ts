import type { Intent } from '../../account/proofs.js'
import { toBase64url } from '../../api/base64url.js'
import { AuthClientError, type AuthErrorCode } from '../../api/errors.js'
import type { Host } from '../../host/host.js'
import type { Ground } from '../../state/store.js'

export interface OAuthProof {
  code: string
  codeVerifier: string
}

/** What this tab keeps while the user is away at the provider. */
interface Trip {
  codeVerifier: string
  intent: Intent
  /** The user who asked for a link or a fresh proof. */
  userId?: number | undefined
  /** The change that waits for this fresh proof. */
  resume?: unknown
}

export interface Callback {
  trip: Trip | null
  /** The proof, or why there is none. */
  outcome: OAuthProof | AuthClientError
}

export const withoutFragment = (host: Host): string => host.page().href.replace(/#.*/, '')

/** Keeps a new RFC 7636 verifier in this tab, and gives its S256 challenge. */
export async function beginTrip(
  { host, storage }: Ground,
  trip: Omit<Trip, 'codeVerifier'>,
): Promise<string> {
  try {
    const codeVerifier = toBase64url(crypto.getRandomValues(new Uint8Array(32)))
    const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(codeVerifier))
    host.tabStorage().setItem(storage.key('oauth'), JSON.stringify({ ...trip, codeVerifier }))
    return toBase64url(digest)
  } catch (cause) {
    const message = 'This sign-in needs https and browser storage.'
    throw new AuthClientError('BROWSER_UNSUPPORTED', message, { cause })
  }
}

function takeTrip({ host, storage }: Ground): Trip | null {
  try {
    const saved = host.tabStorage().getItem(storage.key('oauth'))
    host.tabStorage().removeItem(storage.key('oauth'))
    const trip: Trip | null = JSON.parse(saved ?? 'null')
    return trip?.codeVerifier ? trip : null
  } catch {
    return null
  }
}

/** Takes the server's answer out of the page's address, if it is there, with what this tab had kept for it. */
export function takeCallback(ground: Ground): Callback | undefined {
  const { host } = ground
  const { hash } = host.page()
  // React Native has no fragment, and may lack URLSearchParams's methods.
  if (!hash) return undefined
  const fragment = new URLSearchParams(hash.slice(1))
  const [code, errorCode] = [fragment.get('siwegate_code'), fragment.get('siwegate_error')]
  if (code === null && errorCode === null) return undefined
  // At once, before the app's router or its analytics can see the code.
  host.replaceUrl(withoutFragment(host))

  const trip = takeTrip(ground)
  // Anyone can write a link with a fragment, so its text is shown only if this tab was expecting one.
  if (!trip) {
    const message = 'That sign-in has expired or was started in another browser. Start again here.'
    return { trip, outcome: new AuthClientError('OAUTH_STATE_INVALID', message) }
  }
  if (errorCode === null) return { trip, outcome: { code: code ?? '', codeVerifier: trip.codeVerifier } }
  const message = fragment.get('siwegate_error_description') || 'The sign-in did not finish.'
  return { trip, outcome: new AuthClientError(errorCode as AuthErrorCode, message) }
}
