import type { Parts } from '../account/account.js'
import type { Send } from '../api/graphql-request.js'
import { emailMethod } from './email/email.js'
import { oauthMethod } from './oauth/oauth.js'

/** The ways in beside wallets. */
const METHODS = [emailMethod, oauthMethod]

/** Turns `A | B` into `A & B`. */
type AllOf<Each> = (Each extends unknown ? (one: Each) => void : never) extends (all: infer All) => void
  ? All
  : never

type Method = (typeof METHODS)[number]
export type MethodFields = AllOf<ReturnType<Method['fields']>>
export type MethodActions = AllOf<ReturnType<Method['actions']>>

export function methodFields(send: Send): MethodFields {
  return Object.assign({}, ...METHODS.map(({ fields }) => fields(send)))
}

export function methodActions(parts: Parts): MethodActions {
  return Object.assign({}, ...METHODS.map(({ actions }) => actions(parts)))
}
