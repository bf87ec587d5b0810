import type { Parts } from '../../account/account.js'
import type { Intent } from '../../account/proofs.js'
import { callsTo } from '../../api/fields.js'
import { type Held, holdOne } from '../../api/hold-one.js'
import { FIELDS, type Nonce } from '../../api/operations.js'
import { type Host, repeatInView, type Stop } from '../../host/host.js'
import { serverNow } from '../../session/server-clock.js'
import type { Ground } from '../../state/store.js'
import { type Resendable, withResendKeys } from './resend.js'

// Phones and pop-up wallets block a prompt that comes after a request instead of straight from a tap. So what a
// wallet is to sign is fetched ahead, and held for half its life: the other half is the user's time to sign it.

const CHECK_EVERY_MS = 20_000
/** The bounds for a nonce, whose life is judged by a clock that may be far off. */
const MIN_HOLD_MS = 15_000
const MAX_HOLD_MS = 300_000

const fields = { generateSiweNonce: withResendKeys(FIELDS.generateSiweNonce, 'nonce expiresAt statement') }

export type HeldNonce = Held<Nonce & Resendable>
export type Nonces = (intent: Intent) => Promise<HeldNonce>

/** A nonce names no address, so one serves whichever wallet is tapped, before it has connected. */
export function createNonces({ storage, store, session, proofs }: Parts): Nonces {
  const api = callsTo(fields, session.mode.send)
  const holdFor = ({ expiresAt }: Nonce): number =>
    Math.min(Math.max((Date.parse(expiresAt) - serverNow(storage)) / 2, MIN_HOLD_MS), MAX_HOLD_MS)
  const [forLink, forSignIn] = [holdOne(holdFor), holdOne(holdFor)]

  return (intent) => {
    const issue = (): Promise<Nonce> =>
      proofs.challenge(intent, (purpose, token) => api.generateSiweNonce({ purpose }, token))
    return intent === 'LINK' ? forLink(`${store.state.session?.id}`, issue) : forSignIn('', issue)
  }
}

/** Calls `prepare` now and from time to time, while the page is in view. */
export function prepareAhead(host: Host, prepare: () => unknown): Stop {
  if (host.isVisible()) prepare()
  return repeatInView(host, CHECK_EVERY_MS, prepare)
}

/** The same while there is a key, and at once for each new one. */
export function keepReady({ host, store }: Ground, key: () => unknown, prepare: () => unknown): Stop {
  return store.follow(key, () => prepareAhead(host, prepare))
}
