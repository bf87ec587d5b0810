import { shortAddress } from '../ui/address.js'

export interface Method {
  id: string
  type: string
  identifier: string
  label: string | null
  chains: string[] | null
  onHold: boolean | null
  createdAt: string
}

export interface User {
  id: number
  disabled: boolean
  disabledAt: string | null
  externalId: string | null
  createdAt: string
  authMethods: Method[]
}

export const USER_FIELDS =
  'id disabled disabledAt externalId createdAt authMethods { id type identifier label chains onHold createdAt }'

export function shortName({ type, identifier, label }: Method): string {
  if (type === 'WEB3_WALLET' || type === 'SOLANA_WALLET') return shortAddress(identifier)
  return type === 'EMAIL' ? identifier : (label ?? identifier)
}
