import type { AuthMethodType } from '../../../shared/method-types.js'
import type { Settings } from '../../platform/config/settings.js'

/** The wallets that a token names, as the API calls them. */
export interface NamedWallets {
  /** Lower case. */
  web3Wallet?: string
  /** Base58, while Solana is on. */
  solanaWallet?: string
}

/** Has each token name one method of a type: the one that signed in, or else the user's earliest. */
export interface WalletClaim {
  type: AuthMethodType
  field: keyof NamedWallets
  name: string
  /** The claim for the link's id, where the wallet did not sign in. It lets an unlink end the token for good. */
  linkName: string
  /** While it is off, an app may have a claim of that name. */
  isOn(settings: Settings): boolean
}
