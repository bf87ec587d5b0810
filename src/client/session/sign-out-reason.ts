import { callsTo, query } from '../api/fields.js'
import type { Send } from '../api/graphql-request.js'
import { readClaims } from '../api/token-claims.js'
import type { SignedOutReason } from '../state/auth-state.js'
import type { Ground } from '../state/store.js'
import { isProvisional } from './handle.js'
import { serverNow } from './server-clock.js'

const fields = { validateToken: query<{ endReason: SignedOutReason | null }>('endReason') }

/** Drops a token that the server no longer takes, and asks the server why. */
export function endRefused({ store, storage }: Ground, send: Send, token: string): void {
  if (store.state.token !== token) return
  const claims = readClaims(token)
  const expired = claims && !isProvisional(token) && claims.exp * 1000 <= serverNow(storage)
  const guess = expired ? 'EXPIRED' : 'REVOKED'
  // What has no claims was never a session.
  store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: false, reason: claims ? guess : undefined })
  if (!claims) return
  callsTo(fields, send)
    .validateToken(token)
    .then(
      ({ endReason }) => endReason && store.dispatch({ type: 'SIGN_OUT_EXPLAINED', reason: endReason }),
      // The guess stands in an outage, and with an older server.
      () => undefined,
    )
}
