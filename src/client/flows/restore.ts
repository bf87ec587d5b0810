import { endsSession, toClientError } from '../auth-client-error.js'
import { isEnding } from '../cookie/ending.js'
import { UNKNOWN_SESSION } from '../cookie/handle.js'
import { loadCookieLayer } from '../cookie/load-cookie-layer.js'
import { all, onReturn } from '../listen.js'
import { retry } from '../retry.js'
import { sessionOf } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'
import { beginRestoring, type Restorer, stillLinked } from './restore-steps.js'
import { takeOver } from './take-over.js'

/** In cookie mode storage only hints at the session: another app on this site may have opened or ended it. */
export function createRestorer(store: AuthStore): Restorer {
  const { storage, jar } = store
  let stopAsking: (() => void) | undefined

  const end = (token: string): void => store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: false })
  const followCookies = (): Promise<void> => loadCookieLayer().then((layer) => layer.followCookies(store))
  const followCookiesQuietly = (): Promise<void> => followCookies().catch(() => undefined)

  async function dropToken(token: string): Promise<void> {
    await store.pendingReplacement
    // If another tab has replaced the token, its storage event is on the way.
    const saved = storage.read('token')
    if (saved === null || saved === token) end(token)
  }

  async function validateToken(token: string | null): Promise<void> {
    if (token === null) return
    const session = sessionOf(token)
    const verdict = session && (await store.api.validateToken(token))
    if (!verdict?.valid || !session) return dropToken(token)
    if (store.state.session) return
    const linkedAddress = await stillLinked(store, token)
    // A sign-in begun during the outage goes first.
    await store.until(({ status }) => status !== 'AUTHENTICATING')
    store.dispatch({
      type: 'RESTORED',
      token,
      session: { ...session, wallet: verdict.web3Wallet },
      linkedAddress,
    })
  }

  const verify = jar ? followCookies : validateToken

  /** Asks about the token that is held now. It goes on through an outage, which it reports, until the token changes. */
  function keepAsking(): void {
    const { token } = store.state
    const ask = (): Promise<void> =>
      verify(token).catch(async (error: unknown) => {
        if (token && endsSession(error)) await (jar ? end : dropToken)(token)
        else if (token) store.dispatch({ type: 'RESTORE_FAILED', token, error: toClientError(error) })
        throw error
      })
    stopAsking?.()
    stopAsking = retry(ask, () => store.state.token === token)
  }

  function restore(): void {
    // A logout that the server has not heard of yet holds all the same.
    beginRestoring(store, storage.read('token') ?? (jar && !isEnding(storage) ? UNKNOWN_SESSION : null))
    keepAsking()
  }

  function lookForCookies(): void {
    const { status, token } = store.state
    if (jar && token === null && status !== 'AUTHENTICATING' && !document.hidden) void followCookiesQuietly()
  }

  return {
    restore,
    verify,
    refused: jar ? followCookiesQuietly : dropToken,
    start(): () => void {
      const { status, token, session } = store.state
      // A stop may have cut the retries short, and left a token that the server has yet to vouch for.
      if (status === 'RESTORING' || (token !== null && session === null)) restore()
      else if (jar && status !== 'AUTHENTICATING') {
        takeOver(store)
        keepAsking()
      }
      return all([onReturn(lookForCookies), () => stopAsking?.()])
    },
  }
}
