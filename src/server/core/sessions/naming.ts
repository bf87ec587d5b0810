import type { Settings } from '../../platform/config/settings.js'
import type { LinkedMethod } from '../accounts/linked-methods.js'
import type { WalletClaim } from '../interfaces/wallet-claim.js'
import type { Session } from './session.js'

type Named = Pick<Session, 'wallets' | 'links'>
export type Nameable = Pick<LinkedMethod, 'id' | 'type' | 'identifier'>

/** Which wallets a token names, by the claims that the methods declare. */
export interface Naming {
  /** True if only one type is named, so that a session of that type needs no other method. */
  isSingle: boolean
  linkNames: readonly string[]
  /** For a session that the method `authId` opened. `methods` are its user's, oldest first. */
  choose(authId: string, methods: readonly Nameable[]): Named
  /** An undefined one is left out of the token, so a hook cannot supply it either. */
  claimsOf(named: Named): Record<string, string | undefined>
}

export function createNaming(declared: readonly WalletClaim[], settings: Settings): Naming {
  const claims = declared.filter(({ isOn }) => isOn(settings))
  const linkNames = declared.map(({ linkName }) => linkName)
  return {
    isSingle: claims.length === 1,
    linkNames,
    choose(authId, methods) {
      const named: Named = { wallets: {}, links: {} }
      for (const { type, field, linkName } of claims) {
        const ofType = methods.filter((method) => method.type === type)
        const wallet = ofType.find(({ id }) => id === authId) ?? ofType[0]
        if (!wallet) continue
        named.wallets[field] = wallet.identifier
        if (wallet.id !== authId) named.links[linkName] = wallet.id
      }
      return named
    },
    claimsOf: ({ wallets, links }) =>
      Object.fromEntries([
        ...claims.map(({ name, field }) => [name, wallets[field]]),
        ...linkNames.map((name) => [name, links[name]]),
      ]),
  }
}

/** What `sessions.named_wallet_id` holds for a token of this session. */
export function joinLinkIds({ links }: Named): string | null {
  return Object.values(links).join(' ') || null
}

export function hasLinkId(joined: string | null, id: string): boolean {
  return ` ${joined} `.includes(` ${id} `)
}
