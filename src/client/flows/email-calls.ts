import type { EmailProof, IssuedToken } from '../api-types.js'
import { extraOperations } from '../extra-operations.js'
import type { AuthStore } from './auth-store.js'
import { link } from './link.js'
import { challenge, type Intent, submit } from './proofs.js'

export function sendCode(store: AuthStore, email: string, intent: Intent): Promise<object> {
  const api = extraOperations(store.send)
  return challenge(store, intent, (purpose, token) =>
    api.sendEmailVerificationCode({ email, purpose }, token),
  )
}

export function submitCode(store: AuthStore, proof: EmailProof, intent: Intent): Promise<IssuedToken> {
  const api = extraOperations(store.send)
  return intent === 'LINK'
    ? link(store, proof, api.linkEmail)
    : submit(store, intent, proof, api.authenticateWithEmail)
}
