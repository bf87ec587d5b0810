import { callsTo } from '../api/fields.js'
import { sendAsBearer } from '../api/graphql-request.js'
import { FIELDS } from '../api/operations.js'
import { retry } from '../api/retry.js'
import { activeToken, sessionOf } from '../state/auth-state.js'
import { type ModeParts, type SessionMode, stillLinked } from './session-mode.js'
import { endRefused } from './sign-out-reason.js'

const REVOKE_TRIES = 6

/** The token lies in storage, and is sent in the Authorization header. */
export function createBearerMode(parts: ModeParts): SessionMode {
  const { options, host, storage, store, pendingReplacement } = parts
  const send = sendAsBearer(options)
  const api = callsTo(FIELDS, send)

  async function drop(token: string): Promise<void> {
    await pendingReplacement()
    // If another tab has replaced the token, its storage event is on the way.
    const saved = storage.read('token')
    if (saved === null || saved === token) endRefused(parts, send, token)
  }

  async function verify(token: string | null): Promise<void> {
    if (token === null) return
    const claimed = sessionOf(token)
    const verdict = claimed && (await api.validateToken(token))
    if (!verdict?.valid || !claimed) return drop(token)
    if (store.state.session) return
    const session = { ...claimed, wallet: verdict.web3Wallet }
    const linkedAddress = await stillLinked(parts, api, token)
    // A sign-in begun during the outage goes first.
    await store.until(({ status }) => status !== 'AUTHENTICATING')
    store.dispatch({ type: 'RESTORED', token, session, linkedAddress })
  }

  return {
    api,
    send,
    signInReplaces: false,
    outlastsToken: false,
    forApp: (result) => result,
    async fetch(input, init, keeper): Promise<Response> {
      const token = activeToken(store.state)
      if (token) init.headers.set('authorization', `Bearer ${token}`)
      const response = await fetch(input, init)
      // The app's API may refuse for reasons of its own, so the sign-in server has the last word.
      if (response.status === 401) void keeper.check()
      return response
    },
    saved: () => storage.read('token'),
    verify,
    refused: drop,
    drop,
    revoke: (token) =>
      new Promise((tried) => {
        const logout = (): Promise<unknown> => api.logout({}, token).finally(tried)
        retry(host, logout, (failures) => failures < REVOKE_TRIES)
      }),
  }
}
