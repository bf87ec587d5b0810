import type { IssuedToken, TokenValidation } from './api-types.js'
import { toClientError } from './errors.js'
import type { Arguments, Operation, Send } from './graphql-request.js'

/** Whom a call is for. A sign-in that is a fresh proof names the session that it is `renewing`. */
type Who = 'nobody' | 'anyone' | 'user' | 'renewing'
/** The answers that differ between Bearer and cookie mode. */
type Varying = 'issued' | 'validation' | 'unlinked'
type Mode = Record<Who, unknown[]> & Record<Varying, object>

/** How the client itself names a caller, and what it is answered. */
export interface OwnMode extends Record<Who, [caller?: string]> {
  nobody: []
  issued: IssuedToken
  validation: TokenValidation
  unlinked: { token: string | null }
}

/** A field of the API. Its name is its key in a table of fields. */
export interface Field<Input extends unknown[], Answer, For extends Who = 'user'>
  extends Pick<Operation, 'kind' | 'types' | 'selection'> {
  /** A server of an earlier release refuses a query that names what came later, and is then asked these in turn. */
  older?: Partial<Operation>[]
  adapt?(...input: Input): Partial<Operation>
  /** Never set: it carries the types. */
  signature?: [Input, Answer, For]
}

export type Fields = Record<string, Field<unknown[], unknown, Who>>

/** One function for each field of a table. It takes the field's input and then the caller. */
export type Calls<Table extends Fields, In extends Mode = OwnMode> = {
  [Name in keyof Table]: Table[Name] extends Field<infer Input, infer Answer, infer For>
    ? (...given: [...Input, ...In[For]]) => Promise<Answer extends Varying ? In[Answer] : Answer>
    : never
}

/** `merge` takes the method from the account that has it, and ends that account. */
export type Merging = { merge?: boolean }

export const TEXT = 'String!'
export const OUTCOME = 'success error errorCode retryAfterSeconds'
export const ISSUED: string = `${OUTCOME} token web3Wallet chains`

/** `added` is what each later release has added to the selection. */
export function query<Answer, For extends Who = 'user'>(
  first: string,
  ...added: string[]
): Field<[], Answer, For> {
  const upTo = (count: number): string => [first, ...added.slice(0, count)].join(' ')
  const older = added.map((_, count) => ({ selection: upTo(count) })).reverse()
  return { kind: 'query', selection: upTo(added.length), older }
}

export function mutation<Input extends unknown[], Answer = { success: true }>(
  types?: Arguments,
  selection = OUTCOME,
): Field<Input, Answer> {
  return { kind: 'mutation', types, selection }
}

/** Issues what is to be proven. It takes a `purpose` too. */
export function challenge<Input extends unknown[], Answer>(
  types: Arguments,
  selection: string,
): Field<Input, Answer, 'anyone'> {
  return { kind: 'mutation', types: { ...types, purpose: 'Purpose = SIGN_IN' }, selection }
}

/** Its name must begin with `authenticate`: that is how cookie mode knows of a call that sets the cookies. */
export function signIn<Proof>(
  types: Arguments,
  selection = ISSUED,
): Field<[proof: Proof], 'issued', 'renewing'> {
  return { kind: 'mutation', types, selection }
}

export function link<Proof>(types: Arguments, selection = ISSUED): Field<[proof: Proof & Merging], 'issued'> {
  const withOffer = `${selection} mergeOffer { type identifier label createdAt }`
  return { ...mutation({ ...types, merge: 'Boolean' }, withOffer), older: [{ types, selection }] }
}

export function callsTo<Table extends Fields, In extends Mode = OwnMode>(
  table: Table,
  send: Send,
): Calls<Table, In> {
  const calls = Object.entries(table).map(([field, { older = [], adapt, ...rest }]) => {
    function call(variables?: Merging, caller?: string): Promise<unknown> {
      const operation = { ...rest, field, variables, ...adapt?.(variables) }
      const ask = (form: Partial<Operation>, [next, ...after]: Partial<Operation>[]): Promise<unknown> =>
        send({ ...operation, ...form }, caller).catch((error: unknown) => {
          if (!next || variables?.merge || toClientError(error).code !== 'INVALID_INPUT') throw error
          return ask(next, after)
        })
      return ask({}, older)
    }
    return [field, rest.types ? call : (caller?: string) => call(undefined, caller)]
  })
  return Object.fromEntries(calls)
}
