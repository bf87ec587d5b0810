import type { LogoArt } from './pictures/logo-art.js'
import { COINBASE, METAMASK, PHANTOM, TRUST } from './pictures/wallet-logos.js'

export interface WalletApp {
  name: string
  logo: LogoArt
  installUrl: string
  /** Offered by a site that takes only Solana wallets, too. */
  solana?: boolean
  /** Opens `page` in the app's own browser. */
  linkTo(page: URL): string
}

const encode = (text: URL | string): string => encodeURIComponent(String(text))

/** Offered to a visitor who has no wallet in this browser. */
export const WALLET_APPS: WalletApp[] = [
  {
    name: 'MetaMask',
    logo: METAMASK,
    installUrl: 'https://metamask.io/download',
    linkTo: (page) => `https://link.metamask.io/dapp/${page.host}${page.pathname}${page.search}`,
  },
  {
    name: 'Coinbase',
    logo: COINBASE,
    installUrl: 'https://www.coinbase.com/wallet/downloads',
    // Not cbwallet://miniapp?url=, which Base documents: a visitor without the app would be left with a dead link.
    linkTo: (page) => `https://go.cb-w.com/dapp?cb_url=${encode(page)}`,
  },
  {
    name: 'Trust',
    logo: TRUST,
    installUrl: 'https://trustwallet.com/download',
    linkTo: (page) => `https://link.trustwallet.com/open_url?coin_id=60&url=${encode(page)}`,
  },
  {
    name: 'Phantom',
    logo: PHANTOM,
    solana: true,
    installUrl: 'https://phantom.app/download',
    linkTo: (page) => `https://phantom.app/ul/browse/${encode(page)}?ref=${encode(page.origin)}`,
  },
]

/** Without the fragment, which may hold a one-time code. */
export function pageToOpen(href: string): URL {
  return new URL(href.replace(/#.*/, ''))
}
