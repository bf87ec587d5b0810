import { mutation, OUTCOME, type Send } from './fields.js'
import type { AccountApi, Shapes, TokenAnswers } from './operations.js'

const SESSION = 'id current authMethod userAgent createdAt expiresAt'

export function accountOperations<Answers extends Shapes = TokenAnswers>(send: Send): AccountApi<Answers> {
  return {
    mySessions: (caller) => send({ kind: 'query', field: 'mySessions', selection: SESSION }, caller),
    unlinkAuthMethod: mutation(send, 'unlinkAuthMethod', { id: 'ID!' }, `${OUTCOME} token`),
    revokeSession: mutation(send, 'revokeSession', { id: 'ID!' }, OUTCOME),
    deleteAccount: (caller) => mutation(send, 'deleteAccount', {}, OUTCOME)({}, caller),
  }
}
