import { toClientError } from './auth-client-error.js'
import type { Arguments, Operation } from './graphql-request.js'

/** Sends an operation for a caller, who is named by a token or a session id. */
export type Send = <Field>(operation: Operation, caller?: string) => Promise<Field>

/** `merge` takes the method from the account that has it, and ends that account. */
export type Merging = { merge?: boolean }

export const OUTCOME = 'success error errorCode retryAfterSeconds'
/** What a sign-in or a link selects. */
export const ISSUED: string = `${OUTCOME} token web3Wallet chains`
export const TEXT = 'String!'
export const PURPOSE: Arguments = { purpose: 'Purpose = SIGN_IN' }
export const WALLET_PROOF: Arguments = { message: TEXT, signature: TEXT }

/** A server from before roles, merging and Solana refuses a query that names them, and is then asked without. */
export function ifOlderServer<Field>(ask: () => Promise<Field>): (error: unknown) => Promise<Field> {
  return (error) => (toClientError(error).code === 'INVALID_INPUT' ? ask() : Promise.reject(error))
}

/** Turns a mutation of the API into a function. */
export function mutation(
  send: Send,
  field: string,
  types: Arguments,
  selection: string = ISSUED,
): <Field>(variables?: object, caller?: string) => Promise<Field> {
  return (variables, caller) => send({ kind: 'mutation', field, types, selection, variables }, caller)
}
