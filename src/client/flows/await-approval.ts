import type { IssuedToken, WalletProof } from '../api-types.js'
import { AuthClientError, type AuthErrorCode, toClientError } from '../auth-client-error.js'
import { messageTime } from '../message-time.js'
import { serverNow } from '../server-clock.js'
import type { AuthStore } from './auth-store.js'
import { type KeptMessage, NO_SIGNATURE, readKept, writeKept } from './kept-messages.js'
import { abandonProof, cancelled } from './proofs.js'

/** At most 12 offers a minute, of the 60 that an IP address has. Each costs the server an RPC call. */
const MIN_GAP_MS = 5000
const MAX_GAP_MS = 30_000
/** The gap grows with the time waited, by this share of it. */
const GAP_SHARE = 1 / 20
/** An offer further off than this was planned before the clock was set back. */
const MAX_PLANNED_MS = 120_000
const TICK_MS = 500
const CLOCK_SLACK_MS = 60_000

/** The first means "not approved yet". The others say nothing about the message. */
const WORTH_ANOTHER_OFFER: AuthErrorCode[] = [
  'INVALID_SIGNATURE',
  'RATE_LIMITED',
  'RPC_UNAVAILABLE',
  'NETWORK_ERROR',
  'SERVICE_UNAVAILABLE',
  'INTERNAL_ERROR',
]
/** These are about the session, so the approval still serves once the user has signed in again. */
const CURED_BY_SIGNING_IN: AuthErrorCode[] = ['REAUTH_REQUIRED', 'UNAUTHORIZED']

interface Wait {
  key: string
  offer(proof: WalletProof): Promise<IssuedToken>
  assertWanted(): void
}

const expired = (): AuthClientError =>
  new AuthClientError(
    'MESSAGE_EXPIRED',
    'The request expired before the wallet’s owners approved it. Start again to make a new one.',
  )

/** Offers a kept message to the server until it passes, expires or is refused for good. */
export async function awaitApproval(store: AuthStore, wait: Wait): Promise<IssuedToken> {
  const { key, assertWanted } = wait
  let last: KeptMessage | undefined
  assertWanted()
  store.setLoaded({ awaited: key })

  for (;;) {
    assertWanted()
    const kept = readKept(store, key)
    if (!kept) {
      // Another tab has ended the wait.
      if (last && seemsExpired(store, last)) throw expired()
      abandonProof(store)
      throw cancelled()
    }
    last = kept
    const dueIn = (kept.offerAt ?? 0) - Date.now()
    const issued = dueIn > 0 && dueIn <= MAX_PLANNED_MS ? undefined : await offerOnce(store, wait, kept)
    if (issued) return issued
    // At random, so that two tabs do not both find the offer due.
    await new Promise((resolve) => setTimeout(resolve, TICK_MS * (1 + Math.random())))
  }
}

async function offerOnce(store: AuthStore, wait: Wait, kept: KeptMessage): Promise<IssuedToken | undefined> {
  const { key } = wait
  const { message, keptAt } = kept
  const waited = Date.now() - keptAt || 0
  const gap = Math.min(Math.max(waited * GAP_SHARE, MIN_GAP_MS), MAX_GAP_MS)
  // The user may have cancelled, and even started over, while the server was being asked.
  const update = (next: KeptMessage | undefined): void => {
    if (readKept(store, key)?.message === message) writeKept(store, key, next)
  }

  update({ ...kept, offerAt: Date.now() + gap })
  try {
    const issued = await wait.offer({ message, signature: NO_SIGNATURE })
    update(undefined)
    return issued
  } catch (cause) {
    const { code, retryAfterSeconds = 0 } = toClientError(cause)
    if (CURED_BY_SIGNING_IN.includes(code)) throw cause
    // Ends the wait even if the server never answers again. It needs no clock to be right.
    const outlived = waited > messageTime(message, 'Expiration Time') - messageTime(message, 'Issued At')
    if (WORTH_ANOTHER_OFFER.includes(code) && !outlived) {
      update({ ...kept, offerAt: Date.now() + Math.max(gap, retryAfterSeconds * 1000) })
      return undefined
    }
    update(undefined)
    // The nonce expires a minute before the server calls the message expired.
    const tooLate = code === 'MESSAGE_EXPIRED' || (code === 'NONCE_INVALID' && seemsExpired(store, kept))
    throw tooLate || outlived ? expired() : cause
  }
}

function seemsExpired({ storage }: AuthStore, { message }: KeptMessage): boolean {
  return serverNow(storage) + CLOCK_SLACK_MS > messageTime(message, 'Expiration Time')
}
