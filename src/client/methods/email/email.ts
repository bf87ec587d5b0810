import type { Parts } from '../../account/account.js'
import type { Intent } from '../../account/proofs.js'
import type { EmailProof, Purpose } from '../../api/api-types.js'
import { type AuthResult, type EmailCodeResult, toResult } from '../../state/auth-result.js'
import { restored } from '../../state/store.js'

export interface EmailActions {
  sendEmailCode(email: string, purpose?: Purpose): Promise<EmailCodeResult>
  signInWithEmail(proof: EmailProof): Promise<AuthResult>
  linkEmail(proof: EmailProof): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. It must be of the same account. */
  confirmWithEmail(proof: EmailProof): Promise<AuthResult>
}

export function emailMethod({ store, api, proofs }: Parts): EmailActions {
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
