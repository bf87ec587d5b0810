import type { Parts } from '../account/account.js'
import { emailMethod } from './email/email.js'
import { oauthMethod } from './oauth/oauth.js'

/** The ways in beside wallets. Each is made once for a client, and gives its actions. */
const METHODS = [emailMethod, oauthMethod]

/** Turns `A | B` into `A & B`. */
type AllOf<Each> = (Each extends unknown ? (one: Each) => void : never) extends (all: infer All) => void
  ? All
  : never

export type MethodActions = AllOf<ReturnType<(typeof METHODS)[number]>>

export function methodActions(parts: Parts): MethodActions {
  return Object.assign({}, ...METHODS.map((method) => method(parts)))
}
