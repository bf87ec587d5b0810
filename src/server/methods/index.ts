import type { Advice, WrittenIdentifier } from '../core/interfaces/sign-in-method.js'
import type { WalletClaim } from '../core/interfaces/wallet-claim.js'
import type { Settings } from '../platform/config/settings.js'
import { emailMethod } from './email/method.js'
import { oauthMethod } from './oauth/method.js'
import { passkeyMethod } from './passkey/method.js'
import { solanaMethod } from './solana/method.js'
import { walletMethod } from './wallet/method.js'

/** Every way into an account. */
export const METHODS = [walletMethod, solanaMethod, emailMethod, oauthMethod, passkeyMethod] as const

type Method = (typeof METHODS)[number]

/** What fits every one of a union of functions. */
type ArgumentOfAll<Functions> = [Functions] extends [(value: infer Value) => void] ? Value : never
type Taking<Value> = Value extends unknown ? (value: Value) => void : never

export type MethodSettings = ArgumentOfAll<Taking<ReturnType<NonNullable<Method['readSettings']>>>>

export const WRITTEN_IDENTIFIERS: readonly WrittenIdentifier[] = METHODS.flatMap(
  (method) => method.identifier ?? [],
)

export const WALLET_CLAIMS: readonly WalletClaim[] = METHODS.flatMap((method) => method.claim ?? [])

/** Those that count in a role's list and in another system's file. */
export function identifiersInUse(settings: Settings): WrittenIdentifier[] {
  return WRITTEN_IDENTIFIERS.filter(({ isOn }) => isOn?.(settings) ?? true)
}

export async function adviceOn(settings: Settings & MethodSettings): Promise<Advice[]> {
  const advice = await Promise.all(METHODS.map((method) => method.advise?.(settings)))
  return advice.flatMap((given) => given ?? [])
}
