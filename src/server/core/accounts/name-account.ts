import { OAUTH_PROVIDER_NAMES } from '../../../shared/method-types.js'
import { checksumAddress } from '../../../siwe/address.js'
import type { UserAuthTable } from '../../platform/db/tables.js'

/** By the first of these methods that has a name that its owner would know. A passkey has none. */
export function nameAccount(methods: UserAuthTable[]): string | undefined {
  return methods.map(nameOf).find(Boolean)
}

function nameOf({ type, identifier, label }: UserAuthTable): string | undefined {
  const shorten = (address: string): string => address.replace(/^((?:0x)?.{4}).*(.{4})$/, '$1…$2')
  if (type === 'WEB3_WALLET') return shorten(checksumAddress(identifier))
  if (type === 'SOLANA_WALLET') return shorten(identifier)
  if (type === 'EMAIL') return label ?? identifier
  const provider = (OAUTH_PROVIDER_NAMES as Record<string, string>)[type]
  return label && provider ? `${label} (${provider})` : undefined
}
