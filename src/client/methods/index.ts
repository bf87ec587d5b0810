import type { Parts } from '../account/account.js'
import { emailMethod } from './email/email.js'
import { oauthMethod } from './oauth/oauth.js'
import { passkeyMethod } from './passkey/passkey.js'

/** The ways in beside wallets. Each has its `fields` of the API, and `actions`, which is called once for a client. */
const METHODS = [emailMethod, oauthMethod, passkeyMethod]

/** Turns `A | B` into `A & B`. */
type AllOf<Each> = (Each extends unknown ? (one: Each) => void : never) extends (all: infer All) => void
  ? All
  : never

type Method = (typeof METHODS)[number]
export type MethodActions = AllOf<ReturnType<Method['actions']>>

const tables = METHODS.map(({ fields }) => fields)
export const METHOD_FIELDS: AllOf<Method['fields']> = Object.assign({}, ...tables)

export function methodActions(parts: Parts): MethodActions {
  return Object.assign({}, ...METHODS.map(({ actions }) => actions(parts)))
}
