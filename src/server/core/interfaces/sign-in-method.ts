import type { AuthMethodType } from '../../../shared/method-types.js'
import type { SettingsReader } from '../../platform/config/reader.js'
import type { Settings } from '../../platform/config/settings.js'
import type { Db } from '../../platform/db/tables.js'
import type { ListedRoute } from '../../platform/http/messages.js'
import type { Entrance } from '../accounts/entrance.js'
import type { Profile } from '../accounts/profile.js'
import type { Identity } from '../accounts/proof.js'
import type { Uses } from '../parts.js'
import type { Operation } from './operation.js'
import type { WalletClaim } from './wallet-claim.js'

/** What a method is given. It has no keys and no sessions: it only makes proofs, for `entrance` to judge. */
interface MethodParts<OwnSettings>
  extends Uses<'clock' | 'fetch' | 'events' | 'limitByIp' | 'db' | 'secrets' | 'chains' | 'nonces'> {
  settings: Settings & OwnSettings
  entrance: Entrance
}

/** An identifier that people can write down, such as an address. */
export interface WrittenIdentifier {
  type: AuthMethodType
  /** For messages: "a wallet address". */
  description: string
  /** For a method that must be turned on before a list or another system's file is searched for it. */
  isOn?(settings: Settings): boolean
  /** The spelling that is stored, or undefined if the text is not one. */
  normalize(text: string): string | undefined
  /** What a sign-in would store for text that a person typed. Throws INVALID_INPUT with the cause. */
  read(text: string): { identifier: string; label?: string; namespace?: string }
}

/** What is wrong with settings that are valid. */
export interface Advice {
  /** Whether nobody can use the method. */
  isBroken: boolean
  detail: string
  fix: string
}

/** A way into an account. `Options` is what it takes from the options of `createAuthServer`. */
export interface SignInMethod<OwnSettings = object, Options = unknown> {
  identifier?: WrittenIdentifier
  claim?: WalletClaim
  /** A path in a setting is relative to the `directory` of the common ones. */
  readSettings?(reader: SettingsReader, common: Settings): OwnSettings
  /** For the log at the start, and for `siwegate doctor`. */
  advise?(settings: Settings & OwnSettings): Promise<Advice | undefined>
  open(parts: MethodParts<OwnSettings>, options: Options): OpenMethod
}

/** A method in a running server. */
export interface OpenMethod {
  types: readonly AuthMethodType[]
  /** Whether the server's settings let a method of this type sign in. */
  isOn(type: AuthMethodType): boolean
  /** Its fields of `authConfig`. */
  config: object
  mutations: Record<string, Operation>
  /** Its fields of `User`. */
  userFields?: Record<string, (profile: Profile) => unknown>
  /** Any site can make a browser ask for them, or post to them. */
  routes?: ListedRoute[]
  /** At a refresh: why the proof that opened a session no longer holds, if it does not. An outage throws. */
  recheck?(identity: Identity): Promise<Lapse | undefined>
  /** When an account is deleted: removes what it keeps about an identifier, other than nonces. */
  erase?(tx: Db, identifier: string): Promise<void>
}

export interface Lapse {
  /** For the log. */
  reason: string
  /** For the user. */
  message: string
}

export function methodFor(methods: readonly OpenMethod[], type: AuthMethodType): OpenMethod | undefined {
  return methods.find((method) => method.types.includes(type))
}
