import type { IssuedToken } from './api-types.js'
import { toClientError } from './errors.js'
import type { Arguments, Send } from './graphql-request.js'

// What a call to one field of the API is made of.

export type Field<Input, Answer> = (input: Input, caller?: string) => Promise<Answer>

/** `merge` takes the method from the account that has it, and ends that account. */
export type Merging = { merge?: boolean }

/** Its name must begin with `authenticate`: that is how cookie mode knows of a call that sets the cookies. */
export type SignInField<Proof> = Field<Proof, IssuedToken>
/** Its name must begin with `link`. */
export type LinkField<Proof> = Field<Proof & Merging, IssuedToken>

type Query = <Answer>(caller?: string) => Promise<Answer>
type Mutation<Input = object> = <Answer>(input?: Input, caller?: string) => Promise<Answer>

export const TEXT = 'String!'
export const PURPOSE: Arguments = { purpose: 'Purpose = SIGN_IN' }
export const OUTCOME = 'success error errorCode retryAfterSeconds'
export const ISSUED: string = `${OUTCOME} token web3Wallet chains`
const MERGE_OFFER = 'mergeOffer { type identifier label createdAt }'

/** A server from before roles, merging and Solana refuses a query that names them, and is then asked without. */
function ifOlderServer<Answer>(ask: () => Promise<Answer>): (error: unknown) => Promise<Answer> {
  return (error) => (toClientError(error).code === 'INVALID_INPUT' ? ask() : Promise.reject(error))
}

export function query(send: Send, field: string, selection: string, newer?: string): Query {
  return (caller) => {
    const ask = (selection: string): Promise<never> => send({ kind: 'query', field, selection }, caller)
    return newer ? ask(`${selection} ${newer}`).catch(ifOlderServer(() => ask(selection))) : ask(selection)
  }
}

export function mutation(send: Send, field: string, types: Arguments, selection = ISSUED): Mutation {
  return (variables, caller) => send({ kind: 'mutation', field, types, selection, variables }, caller)
}

/** A mutation that links a proof, and may be offered a merge or accept one. */
export function link(send: Send, field: string, types: Arguments, selection = ISSUED): Mutation<Merging> {
  return mutation(send, field, { ...types, merge: 'Boolean' }, `${selection} ${MERGE_OFFER}`)
}

/** The same for a field that servers had before they could merge. */
export function olderLink(send: Send, field: string, types: Arguments): Mutation<Merging> {
  return (proof, caller) => {
    const asked = link(send, field, types)<never>(proof, caller)
    const withoutMerging = (): Promise<never> => mutation(send, field, types)(proof, caller)
    return proof?.merge ? asked : asked.catch(ifOlderServer(withoutMerging))
  }
}
