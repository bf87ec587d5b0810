import type { Parts } from '../../account/account.js'
import type { Intent } from '../../account/proofs.js'
import type { Purpose } from '../../api/api-types.js'
import { callsTo, challenge, link, OUTCOME, signIn, TEXT } from '../../api/fields.js'
import { type AuthResult, type EmailCodeResult, toResult } from '../../state/auth-result.js'
import { restored } from '../../state/store.js'

export interface EmailProof {
  email: string
  code: string
  /** The handle that came back when the code was sent. */
  blob: string
}

type CodeRequest = { email: string; purpose?: Purpose }
type SentCode = { blob: string; retryAfterSeconds: number | null }

const PROOF = { email: TEXT, code: TEXT, blob: TEXT }

const fields = {
  sendEmailVerificationCode: challenge<[input: CodeRequest], SentCode>({ email: TEXT }, `${OUTCOME} blob`),
  authenticateWithEmail: signIn<EmailProof>(PROOF),
  linkEmail: link<EmailProof>(PROOF),
}

/** @public Exported so that the declarations keep its comments. */
export interface EmailActions {
  sendEmailCode(email: string, purpose?: Purpose): Promise<EmailCodeResult>
  signInWithEmail(proof: EmailProof): Promise<AuthResult>
  linkEmail(proof: EmailProof): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. It must be of the same account. */
  confirmWithEmail(proof: EmailProof): Promise<AuthResult>
}

export const emailMethod = { fields, actions }

function actions({ store, session, proofs }: Parts): EmailActions {
  const api = callsTo(fields, session.mode.send)
  const calls = { signIn: api.authenticateWithEmail, link: api.linkEmail }

  const sendCode = (intent: Intent, email: string): Promise<object> =>
    proofs.challenge(intent, (purpose, token) => api.sendEmailVerificationCode({ email, purpose }, token))

  async function prove(intent: Intent, proof: EmailProof): Promise<AuthResult> {
    await restored(store)
    return proofs.prove({ intent, method: 'email', redeem: () => proofs.submit(intent, proof, calls) })
  }

  return {
    sendEmailCode: (email, purpose = 'SIGN_IN') => toResult(sendCode(purpose, email)),
    signInWithEmail: (proof) => prove('SIGN_IN', proof),
    linkEmail: (proof) => prove('LINK', proof),
    confirmWithEmail: (proof) => prove('REAUTH', proof),
  }
}
