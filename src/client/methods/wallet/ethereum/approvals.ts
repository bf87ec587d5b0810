import type { Parts } from '../../../account/account.js'
import type { Intent } from '../../../account/proofs.js'
import type { IssuedToken, WalletProof } from '../../../api/api-types.js'
import { AuthClientError, type AuthErrorCode, cancelled, toClientError } from '../../../api/errors.js'
import { all, type Stop } from '../../../host/host.js'
import { serverNow } from '../../../session/server-clock.js'
import type { AuthResult } from '../../../state/auth-result.js'
import type { Asking } from '../wallet-flow.js'
import { type KeptMessage, keptKey, NO_SIGNATURE, readKept, writeKept } from './kept-messages.js'
import { lifeOf, messageTime } from './messages.js'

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

type Action = () => Promise<AuthResult>

interface Approvals {
  /** Offers a kept message to the server until it passes, expires or is refused for good. */
  wait(key: string, asking: Asking<WalletProof>): Promise<IssuedToken>
  /** The prompt that may have waited for this message is over. */
  endWait(key: string): void
}

const expired = (): AuthClientError =>
  new AuthClientError(
    'MESSAGE_EXPIRED',
    'The request expired before the wallet’s owners approved it. Start again to make a new one.',
  )

/** Waits for a multisig's owners, and takes that up again whenever a kept message's wallet is back. Nothing prompts. */
export function createApprovals(parts: Parts, signIn: Action, link: Action): Approvals {
  const { storage, store, proofs, whileRunning } = parts
  const setAwaited = store.own('awaited')

  const seemsExpired = ({ message }: KeptMessage): boolean =>
    serverNow(storage) + CLOCK_SLACK_MS > messageTime(message, 'Expiration Time')

  async function wait(key: string, asking: Asking<WalletProof>): Promise<IssuedToken> {
    let last: KeptMessage | undefined
    setAwaited({ awaited: key })

    for (;;) {
      asking.assertWanted()
      const kept = readKept(storage, key)
      if (!kept) {
        // Another tab has ended the wait.
        if (last && seemsExpired(last)) throw expired()
        proofs.abandon()
        throw cancelled()
      }
      last = kept
      const dueIn = (kept.offerAt ?? 0) - Date.now()
      const issued = dueIn > 0 && dueIn <= MAX_PLANNED_MS ? null : await offerOnce(key, kept, asking)
      if (issued) return issued
      // At random, so that two tabs do not both find the offer due.
      await new Promise((resolve) => setTimeout(resolve, TICK_MS * (1 + Math.random())))
    }
  }

  async function offerOnce(
    key: string,
    kept: KeptMessage,
    asking: Asking<WalletProof>,
  ): Promise<IssuedToken | null> {
    const { message, keptAt, resendKeys } = kept
    const waited = Date.now() - keptAt || 0
    const gap = Math.min(Math.max(waited * GAP_SHARE, MIN_GAP_MS), MAX_GAP_MS)
    // The user may have cancelled, and even started over, while the server was being asked.
    const update = (next: KeptMessage | undefined): void => {
      if (readKept(storage, key)?.message === message) writeKept(storage, key, next)
    }

    update({ ...kept, offerAt: Date.now() + gap })
    try {
      const issued = await asking.offer({ proof: { message, signature: NO_SIGNATURE }, resendKeys })
      update(undefined)
      return issued
    } catch (cause) {
      const { code, retryAfterSeconds = 0 } = toClientError(cause)
      if (CURED_BY_SIGNING_IN.includes(code)) throw cause
      // Ends the wait even if the server never answers again. It needs no clock to be right.
      const outlived = waited > lifeOf(message)
      if (WORTH_ANOTHER_OFFER.includes(code) && !outlived) {
        update({ ...kept, offerAt: Date.now() + Math.max(gap, retryAfterSeconds * 1000) })
        return null
      }
      update(undefined)
      // The nonce expires a minute before the server calls the message expired.
      const tooLate = code === 'MESSAGE_EXPIRED' || (code === 'NONCE_INVALID' && seemsExpired(kept))
      throw tooLate || outlived ? expired() : cause
    }
  }

  const hasKept = (intent: Intent): boolean => readKept(storage, keptKey(store.state, intent)) !== undefined
  const maySignIn = (): boolean => store.state.status === 'IDLE' && hasKept('SIGN_IN')

  async function takeUp(): Promise<void> {
    if (maySignIn()) await signIn()
    else if (hasKept('LINK')) {
      const { errorCode, error } = await link()
      if (errorCode && errorCode !== 'CANCELLED')
        store.dispatch({ type: 'ACTION_FAILED', error: new AuthClientError(errorCode, error ?? '') })
    }
  }

  /** A link is taken up once for each session and wallet, because it may need a fresh proof first. */
  function occasion(): unknown {
    const { status, session, wallet } = store.state
    return status === 'AUTHENTICATED' ? `${session?.id} ${wallet?.address}` : maySignIn() && wallet?.address
  }

  function takeUpSoon(): Stop | undefined {
    if (!storage.read('approvals')) return undefined
    // Not in the middle of the change that gave the occasion.
    const timer = setTimeout(takeUp)
    return () => clearTimeout(timer)
  }

  whileRunning(
    () => storage.watch('approvals', store.notify),
    // After a stop, whoever starts next takes the wait up again.
    () => all([store.follow(occasion, takeUpSoon), () => store.loaded.awaited && proofs.abandon()]),
  )

  return {
    wait,
    endWait(key): void {
      if (store.loaded.awaited === key) setAwaited({ awaited: null })
    },
  }
}
