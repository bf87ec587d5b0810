import { getAddress, isAddress } from 'viem'
import type { AuthMethod } from '../client/api/api-types.js'

export function checksummed(address: string): string {
  return isAddress(address, { strict: false }) ? getAddress(address) : address
}

/** The one spelling of an address on screen. */
export function shortAddress(address: string): string {
  const whole = checksummed(address)
  return `${whole.slice(0, whole.startsWith('0x') ? 6 : 4)}…${whole.slice(-4)}`
}

export function describeMethod({
  type,
  identifier,
  label,
}: Pick<AuthMethod, 'type' | 'identifier' | 'label'>): string {
  return type === 'WEB3_WALLET' || type === 'SOLANA_WALLET' ? shortAddress(identifier) : (label ?? identifier)
}

/** The methods that say whose account it is. A passkey's name says only where it is kept. */
export function namingMethods(methods: AuthMethod[]): AuthMethod[] {
  const others = methods.filter(({ type }) => type !== 'PASSKEY')
  return others.length > 0 ? others : methods
}
