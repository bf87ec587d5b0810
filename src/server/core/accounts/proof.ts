import type { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'

/** What a contract wallet accepted, in hex. */
export interface ContractProof {
  hash: string
  signature: string
}

interface EvmWallet {
  namespace: string
  chainId: number
  contractProof?: ContractProof
  /** What the contract accepted is the address's own key's signature, in a wrapper. */
  wrapsKey?: boolean
}

/** A wallet that is always a key, so that its chain does not matter. */
interface KeyWallet {
  namespace: string
  chainId?: undefined
  contractProof?: undefined
  wrapsKey?: undefined
}

export interface Identity {
  type: AuthMethodType
  identifier: string
  /** For people, such as a user name at the provider. */
  label?: string
  wallet?: EvmWallet | KeyWallet
  /** Is stored when it is linked, for the method to check later proofs with. */
  credential?: string
}

/** What every sign-in method produces: a verified identity, and the nonce that accepting it uses up. */
export interface Proof {
  identity: Identity
  nonceId: string
  /** Hexadecimal digits of the nonce, by which the session that it opened can be found if the answer is lost. */
  sessionIdEnding?: string
  /** The method's own refusal, for when another request uses the nonce first. */
  alreadyUsed(): AuthError
  /** The refusal of a method that makes no account, for when its identity has just been removed from one. */
  notLinked?(): AuthError
}
