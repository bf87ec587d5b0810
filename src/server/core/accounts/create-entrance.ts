import type { Call, SignedInCall } from '../interfaces/operation.js'
import { linkTo, SIGN_IN } from '../nonces/intent.js'
import { requireRecentSignIn } from '../sessions/stronger-proof.js'
import { type CallerParts, requireSession } from '../sessions/who-is-calling.js'
import type { Entrance, Prove } from './entrance.js'
import { type LinkParts, link } from './link.js'
import { answerLinkAgain, answerSignInAgain } from './lost-answer.js'
import { type SignInParts, signIn } from './sign-in.js'

/** Only a wallet's mutations have it, and their `prove` has checked it by the time that it gives a proof. */
type Resent = { resendKey?: string | null }

export function createEntrance(parts: SignInParts & LinkParts & CallerParts): Entrance {
  const policy = { perMinute: 60, gives: 'session' } as const
  return {
    async intentOf({ caller, args }) {
      if (args.purpose !== 'LINK') return SIGN_IN
      const session = await requireSession(parts, caller)
      requireRecentSignIn(session, parts.clock())
      return linkTo(session.userId)
    },
    signInWith: <Args>(prove: Prove<Args>) => ({
      ...policy,
      async run(call: Call<Args & Resent>) {
        const enter = call.args.resendKey ? answerSignInAgain : signIn
        return enter(parts, call.caller, await prove(call, SIGN_IN))
      },
    }),
    linkWith: <Args>(prove: Prove<Args>) => ({
      ...policy,
      runSignedIn(call: SignedInCall<Args & Resent & { merge?: boolean | null }>) {
        const { caller, session, args } = call
        if (args.resendKey)
          return answerLinkAgain(parts, caller, session, () => prove(call, linkTo(session.userId)))
        return link(parts, caller, session, (intent) => prove(call, intent), args.merge === true)
      },
    }),
  }
}
