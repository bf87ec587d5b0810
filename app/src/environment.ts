import type { PageData } from '../../src/shared/page-data.js'

// The server writes the <base>, each <meta> and the data into the page.
export const endpoint: URL = new URL('graphql', document.baseURI)
export const isDevelopment: boolean = document.querySelector('meta[name="siwegate-development"]') !== null
export const session: 'cookie' | 'bearer' = document.querySelector(
  'meta[name="siwegate-session"][content="cookie"]',
)
  ? 'cookie'
  : 'bearer'
/** The visitor has come to add a wallet, and for nothing else. */
export const addsWallet: boolean = new URLSearchParams(location.search).get('add') === 'wallet'
/** The gate's page has just logged the visitor out, who may want another way in. */
export const hasLoggedOut: boolean = new URLSearchParams(location.search).has('logged_out')
export const page: PageData = JSON.parse(document.getElementById('siwegate-page')?.textContent ?? '{}')
