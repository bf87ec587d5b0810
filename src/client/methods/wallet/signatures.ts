import type { Parts } from '../../account/account.js'
import type { IssuedToken, Purpose } from '../../api/api-types.js'
import { type AuthErrorCode, toClientError } from '../../api/errors.js'
import { all, type Stop } from '../../host/host.js'
import { type Resendable, UNANSWERED } from './resend.js'

/** These leave the nonce alive and say nothing against the signature, so it may yet pass. */
const WORTH_KEEPING: AuthErrorCode[] = [
  ...UNANSWERED,
  'INTERNAL_ERROR',
  'RATE_LIMITED',
  'RPC_UNAVAILABLE',
  'REAUTH_REQUIRED',
  'UNAUTHORIZED',
  'SIGN_IN_REFUSED',
  'CANCELLED',
]
const TOO_OLD: AuthErrorCode[] = ['NONCE_INVALID', 'MESSAGE_EXPIRED']

export interface Signed<Proof> extends Resendable {
  proof: Proof
  /** Whose it is, in the adapter's own words. */
  signer: string
  /** What it last failed with. */
  failed?: AuthErrorCode
}

/** One attempt's way to a signature, and from there to a token. */
export interface Signing<Proof> {
  /** Whether a signature from another prompt is of the account that would be asked now. */
  accepts(signed: Signed<Proof>): boolean | Promise<boolean>
  ask(): Promise<Signed<Proof>>
  use(signed: Signed<Proof>): Promise<IssuedToken>
}

export interface Signatures<Proof> {
  /** Uses the signature that is kept, and asks the wallet only if there is none that is still good. */
  signOnce(signing: Signing<Proof>, assertWanted: () => void): Promise<IssuedToken>
  /** Follows the user's wishes: a logout drops the signature, and after Cancel it does not outlast the page. */
  start(): Stop
}

/** Keeps the last signature for one purpose until the server has taken it, across a reload too. */
export function createSignatures<Proof>(
  { host, storage, store }: Parts,
  purpose: Purpose,
): Signatures<Proof> {
  const key = `${storage.key('signature')}_${purpose.toLowerCase()}`
  let kept: Signed<Proof> | null | undefined
  /** Counts what makes an open prompt's answer unwanted: the use of another signature, or a logout. */
  let turn = 0
  /** Tells the latest attempt of a signature. The user may answer an earlier prompt than its own. */
  let onSigned: (signed: Signed<Proof>) => unknown

  const hasCancelled = (): boolean => store.state.status === 'REJECTED'
  const hasLoggedOut = (): boolean =>
    store.state.status === 'IDLE' && ['LOGGED_OUT', 'OTHER_TAB'].includes(store.state.signedOutReason ?? '')

  function read(): Signed<Proof> | null {
    try {
      kept ??= JSON.parse(host.tabStorage().getItem(key) ?? 'null')
    } catch {
      // Blocked or corrupt.
    }
    return kept?.proof && typeof kept.signer === 'string' ? kept : null
  }

  function keep(signed: Signed<Proof> | null): void {
    kept = signed
    try {
      // After a reload, an automatic prompt would send it with no tap.
      if (signed && !hasCancelled()) host.tabStorage().setItem(key, JSON.stringify(signed))
      else host.tabStorage().removeItem(key)
    } catch {
      // It lasts as long as the page.
    }
  }

  function prompt({ accepts, ask }: Signing<Proof>): Promise<Signed<Proof>> {
    const occasion = (): string => `${turn} ${store.state.session?.id}`
    const askedOn = occasion()
    return new Promise((resolve, reject) => {
      let answered = false
      const listener = async (signed: Signed<Proof>): Promise<unknown> =>
        !answered && (await accepts(signed)) && resolve(signed)
      onSigned = listener
      ask().then((signed) => {
        answered = true
        resolve(signed)
        // Otherwise the user has got there with another signature or in another way, or has left.
        if (occasion() !== askedOn) return
        keep(signed)
        onSigned(signed)
      }, reject)
    })
  }

  async function signOnce(signing: Signing<Proof>, assertWanted: () => void): Promise<IssuedToken> {
    async function use(signed: Signed<Proof>): Promise<IssuedToken> {
      assertWanted()
      turn++
      try {
        const issued = await signing.use(signed)
        if (kept === signed) keep(null)
        return issued
      } catch (error) {
        signed.failed = toClientError(error).code
        if (kept === signed) keep(WORTH_KEEPING.includes(signed.failed) ? signed : null)
        throw error
      }
    }

    const earlier = read()
    if (earlier && (await signing.accepts(earlier))) {
      try {
        return await use(earlier)
      } catch (error) {
        if (!TOO_OLD.includes(toClientError(error).code)) throw error
      }
    }
    assertWanted()
    return use(await prompt(signing))
  }

  function forget(): undefined {
    turn++
    keep(null)
  }

  return {
    signOnce,
    start: () =>
      all([store.follow(hasLoggedOut, forget), store.follow(hasCancelled, () => void keep(read()))]),
  }
}
