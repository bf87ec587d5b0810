import type { EmailProof } from '../api-types.js'
import { type AuthResult, type EmailCodeResult, toResult } from '../auth-result.js'
import type { AuthStore } from './auth-store.js'
import { loadExtras } from './load-extras.js'
import { type Intent, prove } from './proofs.js'

export function sendEmailCode(
  store: AuthStore,
  email: string,
  intent: Intent = 'SIGN_IN',
): Promise<EmailCodeResult> {
  return toResult(loadExtras().then(({ sendCode }) => sendCode(store, email, intent)))
}

export async function proveEmail(store: AuthStore, proof: EmailProof, intent: Intent): Promise<AuthResult> {
  await store.until(({ status }) => status !== 'RESTORING')
  return prove(store, {
    intent,
    method: 'email',
    redeem: () => loadExtras().then(({ submitCode }) => submitCode(store, proof, intent)),
  })
}
