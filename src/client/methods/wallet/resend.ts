import type { ProofCalls } from '../../account/proofs.js'
import type { IssuedToken } from '../../api/api-types.js'
import { type AuthErrorCode, toClientError } from '../../api/errors.js'
import type { Field } from '../../api/fields.js'

const RESEND_AFTER_MS = 500

/** The request may have been lost, or only its answer. */
export const UNANSWERED: AuthErrorCode[] = ['NETWORK_ERROR', 'SERVICE_UNAVAILABLE']

/** Comes with a challenge, unless the server is an older one. Each key can claim a lost answer once. */
export interface Resendable {
  resendKeys?: string[] | undefined
}

/** A challenge that also asks for its keys. */
export function withResendKeys<Input extends unknown[], Answer>(
  field: Field<Input, Answer, 'anyone'>,
  selection = field.selection,
): Field<Input, Answer & Resendable, 'anyone'> {
  return { ...field, signature: undefined, selection: `${selection} resendKeys`, older: [{ selection }] }
}

/** A sign-in or a link that can carry a key. */
export function takingResendKey<Taker extends Pick<Field<[], unknown>, 'types'>>(field: Taker): Taker {
  const types = { ...field.types, resendKey: 'String' }
  return { ...field, adapt: ({ resendKey }: { resendKey?: string }) => (resendKey ? { types } : {}) }
}

/**
 * The same calls, made once more when they get no answer. If the nonce then turns out to be used, the keys claim
 * the answer. None is sent before that, so an ordinary request holds nothing that could be replayed.
 */
export function resending<Proof>(
  calls: ProofCalls<Proof>,
  { resendKeys = [] }: Resendable,
  assertWanted?: () => void,
): ProofCalls<Proof> {
  async function send(
    call: (extra: object) => Promise<IssuedToken>,
    check?: () => void,
  ): Promise<IssuedToken> {
    const unused = [...resendKeys]
    let resendKey: string | undefined
    let resent = false
    for (;;) {
      try {
        return await call({ resendKey })
      } catch (error) {
        const { code } = toClientError(error)
        if (code === 'NONCE_INVALID' && unused.length > 0) resendKey = unused.shift()
        else if (UNANSWERED.includes(code) && !resent) {
          resent = true
          await new Promise((resolve) => setTimeout(resolve, RESEND_AFTER_MS))
        } else throw error
      }
      check?.()
    }
  }

  return {
    // A sign-in that nobody waits for would replace the cookies of the next. A link may come again as a merge.
    signIn: (proof, renewing) =>
      send((extra) => calls.signIn({ ...proof, ...extra }, renewing), assertWanted),
    link: (proof, token) => send((extra) => calls.link({ ...proof, ...extra }, token)),
  }
}
